//! Files that may be compressed, as profiles and ranking models often are.

use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::FileSystem;

/// The content of a file, unpacked if it is in gzip's format. `limit` bounds it either way.
pub(crate) fn read_unzipped(
    files: &dyn FileSystem,
    path: &Path,
    limit: u64,
) -> io::Result<Vec<u8>> {
    let bytes = files.read(path, limit)?;
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut content = Vec::new();
    MultiGzDecoder::new(&bytes[..])
        .take(limit.saturating_add(1))
        .read_to_end(&mut content)?;
    if content.len() as u64 > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(content)
}
