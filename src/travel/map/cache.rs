//! Prepared networks on disk. A file that is stale, damaged or from another release is simply made again.

use std::hash::BuildHasher;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::prepared::{MapSource, Prepared};

/// Raise this with any change to what is stored, or to how tags are read.
const FORMAT: u32 = 1;

pub struct Cache {
    path: PathBuf,
    /// All that the network depends on. The file begins with this, and ends with a checksum.
    key: String,
}

impl Cache {
    pub fn of(source: &MapSource, folder: &Path) -> Result<Self> {
        let (mut map, mut contents) = (std::fs::File::open(&source.path)?, crc32fast::Hasher::new());
        let mut buffer = vec![0; 1 << 16];
        while let length @ 1.. = map.read(&mut buffer)? {
            contents.update(&buffer[..length]);
        }
        let name = rustc_hash::FxBuildHasher.hash_one((source.path.canonicalize()?, format!("{:?}", source.depot)));
        Ok(Self {
            path: folder.join(format!("{name:016x}.roads")),
            key: format!("drayman roads {FORMAT} {:08x} {:?} {:?}\n", contents.finalize(), source.truck, source.depot),
        })
    }

    pub fn load(&self) -> Option<Prepared> {
        let bytes = std::fs::read(&self.path).ok()?;
        let (body, checksum) = bytes.strip_prefix(self.key.as_bytes())?.split_last_chunk()?;
        postcard::from_bytes(Some(body).filter(|body| crc32fast::hash(body).to_le_bytes() == *checksum)?).ok()
    }

    pub fn store(&self, prepared: &Prepared) -> Result<()> {
        let (folder, body) = (self.path.with_file_name(""), postcard::to_stdvec(prepared)?);
        std::fs::create_dir_all(&folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        for part in [self.key.as_bytes(), &body, &crc32fast::hash(&body).to_le_bytes()] {
            file.write_all(part)?;
        }
        Ok(file.persist(&self.path).map(drop)?)
    }
}
