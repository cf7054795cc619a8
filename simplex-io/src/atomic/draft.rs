//! The temporary file behind an [`AtomicFile`](super::AtomicFile).

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempPath};

#[derive(Debug)]
pub(super) enum Draft {
    /// It has no name until it is complete, so not even a killed process leaves it behind.
    #[cfg(target_os = "linux")]
    Unnamed,
    Named(TempPath),
    /// In the system's folder for temporary files, from where it can only be copied.
    Elsewhere,
}

/// Calls `create` with hidden names in `folder` until one is free.
fn with_free_name<T>(folder: &Path, create: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Builder::new().prefix(".simplex-").make_in(folder, create).map(NamedTempFile::into_parts)
}

impl Draft {
    pub fn create(folder: &Path) -> io::Result<(File, Self)> {
        #[cfg(target_os = "linux")]
        if let Ok(file) = unnamed::create(folder) {
            return Ok((file, Self::Unnamed));
        }
        // Opened here so that it gets the usual permissions, not a temporary file's private ones.
        let open = |name: &Path| OpenOptions::new().read(true).write(true).create_new(true).open(name);
        with_free_name(folder, open).map(|(file, name)| (file, Self::Named(name)))
    }

    pub fn elsewhere() -> io::Result<(File, Self)> {
        Ok((tempfile::tempfile()?, Self::Elsewhere))
    }

    /// Gives `file`, which is this draft, the name `destination`.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub fn rename(self, file: &File, destination: &Path) -> io::Result<()> {
        let name = match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed => match unnamed::link(file, destination) {
                // A link replaces nothing.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    with_free_name(destination.parent().ok_or(error)?, |name| unnamed::link(file, name))?.1
                }
                linked => return linked,
            },
            Self::Named(name) => name,
            Self::Elsewhere => return Err(io::ErrorKind::CrossesDevices.into()),
        };
        Ok(name.persist(destination)?)
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn name_of(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// Fails on file systems without `O_TMPFILE`, and where no /proc is mounted to link it by.
    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?);
        std::fs::metadata(name_of(&file)).map(|_| file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, name_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}
