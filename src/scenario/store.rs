//! Writing files so that a failure loses nothing.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Problem;

/// Replaces `path` with `contents` in one step, or else leaves it as it was.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Problem> {
    replace(path, contents, true).map_err(|error| {
        let fix = match error.kind() {
            ErrorKind::NotFound => "create the folder first, or choose another",
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                "free some space, or choose another disk"
            }
            _ => "choose a file that you may write to",
        };
        Problem::new(
            format!("cannot write `{}`: {}", path.display(), error.kind()),
            fix,
        )
    })
}

/// As [`write`], but with the system's own error. Without `durable` it does not wait for the disk,
/// so the file survives a killed process but perhaps not a power cut.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>, durable: bool) -> io::Result<()> {
    let target = through_links(path)?;
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if old.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
        // A device or pipe must not be replaced by a file.
        Some(old) if !old.is_file() => {
            return Err(if old.is_dir() {
                ErrorKind::IsADirectory
            } else {
                ErrorKind::Unsupported
            }
            .into());
        }
        _ => {}
    }
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(contents.as_ref())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    if durable {
        file.as_file().sync_all()?;
    }
    file.persist(&target).map(drop).map_err(|error| error.error)
}

/// The file that `path` leads to, whether or not it exists yet, so that no link is written over.
fn through_links(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut target = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        if let Ok(existing) = fs::canonicalize(&target) {
            return Ok(existing);
        }
        let Ok(next) = fs::read_link(&target) else {
            return Ok(target);
        };
        target = target.parent().unwrap_or(Path::new("")).join(next);
    }
    // The links go round in a circle, which the system has its own error for.
    fs::canonicalize(path)
}

/// Whether two paths lead to one file, by any spelling or link, whether or not it exists yet.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    if let (Ok(a), Ok(b)) = (fs::metadata(a), fs::metadata(b))
        && is_same_inode(&a, &b)
    {
        return true;
    }
    let place = |path: &Path| {
        let target = std::path::absolute(through_links(path).ok()?).ok()?;
        let mut name = target.file_name()?.to_os_string();
        // The usual file systems of macOS and Windows ignore case.
        if cfg!(any(target_os = "macos", windows)) {
            name.make_ascii_lowercase();
        }
        Some(fs::canonicalize(target.parent()?).ok()?.join(name))
    };
    place(a).is_some_and(|a| Some(a) == place(b))
}

/// Whether standard output is redirected to the file at `path`. Only Unix can tell.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn is_standard_output(path: &Path) -> bool {
    #[cfg(unix)]
    if let Ok(output) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()
        && let (Ok(output), Ok(file)) = (fs::File::from(output).metadata(), fs::metadata(path))
    {
        return file.is_file() && is_same_inode(&output, &file);
    }
    false
}

#[cfg(unix)]
fn is_same_inode(a: &fs::Metadata, b: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn is_same_inode(_: &fs::Metadata, _: &fs::Metadata) -> bool {
    false
}

/// Refuses to write `output` if it is the file `input`.
pub fn protect(input: &Path, output: &Path) -> Result<(), Problem> {
    if !is_same_file(input, output) {
        return Ok(());
    }
    let cause = format!(
        "writing `{}` would replace `{}`, which is an input",
        output.display(),
        input.display()
    );
    Err(Problem::new(cause, "choose another name for the output"))
}
