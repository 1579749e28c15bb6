//! Reading a file within a limit, and replacing one without ever damaging it.

use crate::decode;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: u64 = 256 << 20;

/// Reads and [decodes](decode) a file of at most [`MAX_FILE_SIZE`] bytes.
pub fn read_text(path: &Path) -> io::Result<String> {
    let too_large = || {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
        io::Error::new(io::ErrorKind::FileTooLarge, message)
    };
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > MAX_FILE_SIZE {
        return Err(too_large());
    }
    // A pipe reports no length, so the limit holds while reading too.
    let mut bytes = Vec::with_capacity(length as usize);
    if file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_SIZE {
        return Err(too_large());
    }
    Ok(decode(bytes))
}

/// Writes a file beside `path` and then renames it, so that `path` holds either its old content or all of the new.
///
/// An existing file keeps its permissions, and a symbolic link keeps pointing at it. A pipe or device is written to.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    static SERIAL: AtomicUsize = AtomicUsize::new(0);
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(File::options().write(true).open(path)?, write).map(drop);
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf());
    let (file, draft) = loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let draft = target.with_file_name(format!(".certisect-{}-{serial}.tmp", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => break (file?, draft),
        }
    };
    let finish = || {
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        fill(file, write)?.sync_all()?;
        fs::rename(&draft, &target)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn fill(file: File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    let mut buffer = BufWriter::new(file);
    write(&mut buffer)?;
    buffer.into_inner().map_err(io::IntoInnerError::into_error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = std::env::temp_dir().join(format!("certisect-replace-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        let path = folder.join("curves.obj");
        replace_file(&path, |out| out.write_all(b"old")).unwrap();
        let failing = |out: &mut dyn Write| out.write_all(&[b'x'; 100_000]).and(Err(io::Error::other("disk full")));
        assert!(replace_file(&path, failing).is_err());
        assert_eq!(read_text(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        replace_file(&path, |out| out.write_all(b"new")).unwrap();
        assert_eq!(read_text(&path).unwrap(), "new");
        fs::remove_dir_all(folder).unwrap();
    }
}
