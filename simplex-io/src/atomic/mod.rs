//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

const BUFFER_BYTES: usize = 1 << 16;

/// A buffered file that takes its place only on [`commit`](Self::commit).
///
/// If it is dropped instead, whatever was at the path stays as it was. A symbolic link is followed
/// and a replaced file keeps its permissions. A device or a pipe is written directly.
#[derive(Debug)]
pub struct AtomicFile {
    writer: BufWriter<File>,
    /// The temporary file and its destination.
    rename: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    /// Starts a file that will replace `path`.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let (file, rename) = if is_stream(path) {
            (OpenOptions::new().append(true).open(path)?, None)
        } else {
            let (file, temporary, destination) = stage(path)?;
            (file, Some((temporary, destination)))
        };
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_BYTES, file), rename })
    }

    /// Finds out, before long work, whether `path` can be created. It leaves nothing behind.
    pub fn probe(path: impl AsRef<Path>) -> io::Result<()> {
        // Opening a pipe would wait for its reader, and closing it would send that reader away.
        if is_stream(path.as_ref()) { Ok(()) } else { stage(path.as_ref()).map(drop) }
    }

    /// Puts the finished file in its place.
    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        if let Some((temporary, destination)) = self.rename {
            // Some file systems report a full disk only now.
            self.writer.get_ref().sync_all()?;
            temporary.persist(destination)?;
        }
        Ok(())
    }
}

impl Write for AtomicFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Whether `path` is a device, a pipe, or a name for a descriptor that is already open.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|descriptor| path.starts_with(descriptor))
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A temporary file beside the destination, since a rename is atomic only within one file system.
fn stage(path: &Path) -> io::Result<(File, TempPath, PathBuf)> {
    let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let existing = fs::metadata(&destination).ok();
    match &existing {
        Some(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(found) if found.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }
    let folder = destination.parent().ok_or(io::ErrorKind::InvalidFilename)?;
    // Opened here so that it gets the usual permissions, not a temporary file's private ones.
    let open = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    let (file, temporary) = tempfile::Builder::new().prefix(".simplex-").make_in(folder, open)?.into_parts();
    if let Some(found) = existing {
        file.set_permissions(found.permissions())?;
    }
    Ok((file, temporary, destination))
}
