//! What is made from a map, on disk. A file that is stale, damaged or from another release is simply made again.

use std::hash::BuildHasher;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::de::DeserializeOwned;

/// Raise this with any change to what is stored, or to how tags are read.
const FORMAT: u32 = 3;

pub struct Cache {
    /// Without its extension, which says what the file holds.
    path: PathBuf,
    /// All that the contents depend on. A file begins with this, and ends with a checksum.
    key: String,
}

impl Cache {
    /// Another `owner` gets other files, and another `variant` replaces them.
    pub fn of(map: &Path, owner: &str, variant: &str, folder: &Path) -> Result<Self> {
        let (mut file, mut contents) = (std::fs::File::open(map)?, crc32fast::Hasher::new());
        let mut buffer = vec![0; 1 << 16];
        while let length @ 1.. = file.read(&mut buffer)? {
            contents.update(&buffer[..length]);
        }
        let name = rustc_hash::FxBuildHasher.hash_one((map.canonicalize()?, owner));
        let key = format!("drayman roads {FORMAT} {:08x} {owner} {variant}\n", contents.finalize());
        Ok(Self { path: folder.join(format!("{name:016x}")), key })
    }

    pub fn load<T: DeserializeOwned>(&self, kind: &str) -> Option<T> {
        let bytes = std::fs::read(self.path.with_extension(kind)).ok()?;
        let (body, checksum) = bytes.strip_prefix(self.key.as_bytes())?.split_last_chunk()?;
        postcard::from_bytes(Some(body).filter(|body| crc32fast::hash(body).to_le_bytes() == *checksum)?).ok()
    }

    /// `body` is in postcard's format. Failing only costs time.
    pub fn store(&self, kind: &str, body: &[u8]) {
        let store = || {
            let folder = self.path.with_file_name("");
            std::fs::create_dir_all(&folder)?;
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            for part in [self.key.as_bytes(), body, &crc32fast::hash(body).to_le_bytes()] {
                file.write_all(part)?;
            }
            anyhow::Ok(file.persist(self.path.with_extension(kind))?)
        };
        if let Err(error) = store() {
            log::warn!("the prepared map cannot be kept for next time; set cache under [travel]: {error:#}");
        }
    }
}
