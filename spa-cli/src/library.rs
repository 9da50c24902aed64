//! A library of cases in a file that several processes share.
//!
//! The file is only ever replaced whole, so reading takes no lock. A writer takes one, reads the file
//! again, and adds its case to what it finds: nothing that another stored meanwhile is lost.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use spa_core::library::{Library, LoadError, Stored};
use spa_core::{Dynamic, Plan, Problem};

/// The largest file that is read or written. It is held in memory whole.
const MOST_BYTES: u64 = 256 << 20;
/// The symbolic links that are followed, as on Linux.
const MOST_LINKS: usize = 40;

pub struct LibraryFile {
    /// As the user gave it.
    name: PathBuf,
    /// What was read, unless there was no file.
    text: Option<String>,
    pub cases: Library<Dynamic>,
}

pub struct LibraryError {
    pub file: PathBuf,
    pub cause: Cause,
}

pub enum Cause {
    Read(io::Error),
    Load(LoadError),
    Write(io::Error),
}

impl LibraryFile {
    /// A file that does not exist is an empty library.
    pub fn open(name: &Path, problem: &Problem<Dynamic>) -> Result<Self, LibraryError> {
        let mut file = Self { name: name.to_owned(), text: None, cases: Library::new() };
        file.refresh(problem).map_err(|cause| LibraryError { file: name.to_owned(), cause })?;
        Ok(file)
    }

    pub fn store(&mut self, plan: &Plan<Dynamic>) -> Result<Stored, LibraryError> {
        self.store_under_lock(plan).map_err(|cause| LibraryError { file: self.name.clone(), cause })
    }

    fn store_under_lock(&mut self, plan: &Plan<Dynamic>) -> Result<Stored, Cause> {
        let path = behind_links(&self.name);
        let _lock = lock(&path).map_err(Cause::Write)?;
        self.refresh(plan.problem())?;
        let stored = self.cases.store(plan).map_err(io::Error::other).map_err(Cause::Write)?;
        if stored.changed() || self.text.is_none() {
            replace(&path, &self.cases.to_json()).map_err(Cause::Write)?;
        }
        Ok(stored)
    }

    fn refresh(&mut self, problem: &Problem<Dynamic>) -> Result<(), Cause> {
        let text = read(&self.name).map_err(Cause::Read)?;
        if let Some(new) = text.as_deref().filter(|_| text != self.text) {
            self.cases = Library::from_json(new, problem).map_err(Cause::Load)?;
        }
        self.text = text;
        Ok(())
    }
}

fn read(path: &Path) -> io::Result<Option<String>> {
    match fs::metadata(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(cause),
        // A device or a pipe could not be replaced, and might never end.
        Ok(file) if !file.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(file) if file.len() > MOST_BYTES => Err(too_large()),
        // A guess at damaged text would be written back over the only copy.
        Ok(_) => spa_pddl::__private::decode(fs::read(path)?)
            .map(Some)
            .map_err(|_| io::Error::other("it is neither UTF-8 nor UTF-16 text")),
    }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20))
}

/// Where a symbolic link leads, even if nothing is there yet, so that the link itself is kept.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let hops = std::iter::successors(Some(path.to_owned()), follow);
    hops.take(MOST_LINKS + 1).last().expect("the path itself comes first")
}

/// The lock is on a file of its own, which is never removed: a lock on a file that is replaced or
/// removed would let a second writer lock its successor. It ends with the process, however that ends.
fn lock(path: &Path) -> io::Result<File> {
    let file = File::options().append(true).create(true).open(path.with_added_extension("lock"))?;
    file.lock()?;
    Ok(file)
}

/// Writes beside the file, then renames. The lock makes one name enough, so that what a killed writer
/// left behind goes with the next write.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let permissions = fs::metadata(path).ok().map(|old| old.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    } else if text.len() as u64 > MOST_BYTES {
        return Err(too_large());
    }
    let draft = path.with_added_extension("spa-draft");
    let _ = fs::remove_file(&draft);
    let written = File::create_new(&draft).and_then(|mut file| {
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        file.write_all(text.as_bytes())?;
        file.sync_all()
    });
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(cause) => write!(f, "cannot read the library: {cause}"),
            Self::Load(cause) => write!(f, "cannot use the library: {cause}"),
            Self::Write(cause) => {
                write!(f, "cannot write the library, which is unchanged: {cause}")
            }
        }
    }
}
