//! Bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    /// Whether the code page is only the likeliest one.
    pub guessed: bool,
}

/// What the bytes say of themselves comes first; `code_page` is for those that say nothing.
pub fn decode(bytes: &[u8], code_page: Option<&'static Encoding>) -> Result<Decoded, String> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let evident = marked.or_else(|| unmarked_utf16(bytes)).or_else(|| is_mostly_utf8(bytes).then_some(UTF_8));
    let encoding = evident.or(code_page).unwrap_or_else(|| likeliest(bytes));
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if text.contains('\0') {
        return Err("this is not a text file or a workbook; save it as CSV or .xlsx".to_owned());
    }
    if damaged {
        let line = 1 + text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count();
        return Err(format!("line {line} is not valid {}; save the file again as CSV UTF-8", encoding.name()));
    }
    // Exports that were joined end to end carry a mark at each seam, and DOS ends a file with Ctrl-Z.
    let text = text
        .trim_end_matches('\u{1a}')
        .replace('\u{feff}', "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok(Decoded { text, encoding, guessed: evident.is_none() && code_page.is_none() })
}

/// Digits and separators leave every second byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(2000)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(offset, _)| zeros(offset) > head.len() / 8 + zeros(1 - offset) * 4)
        .map(|(_, encoding)| encoding)
}

/// One stray byte must not turn every accent of a UTF-8 file into two letters of some code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    sound >= 3 * broken
}

fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
