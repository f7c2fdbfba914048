//! Session files, from which `--resume` carries on.
//!
//! Each workbench has a file of its own, named for when it began, and holds a lock beside it.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

use super::session_state::{SessionHeader, SessionState};
use crate::scenario::store;

/// How many ended sessions with edits are kept. Of those without edits, only the newest is kept.
const KEPT: usize = 20;

/// The folders for session files, best first: the user's state folder, then a temporary one for
/// when that cannot be written.
fn folders() -> Vec<PathBuf> {
    // A relative path would put sessions in whichever folder the workbench was started from.
    let named = |name: &str| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let state = named("XDG_STATE_HOME")
        .or_else(|| named("LOCALAPPDATA"))
        .or_else(|| Some(named("HOME")?.join(".local/state")));
    let user = env::var("USER")
        .or_else(|_| env::var("USERNAME"))
        .unwrap_or_default();
    state
        .map(|state| state.join("pairlab"))
        .into_iter()
        .chain([env::temp_dir().join(format!("pairlab-{user}"))])
        .collect()
}

/// Whether `folder` is a folder, and not a link, that other users cannot write to.
fn is_private(folder: &Path) -> bool {
    fs::symlink_metadata(folder).is_ok_and(|found| {
        #[cfg(unix)]
        let closed = std::os::unix::fs::MetadataExt::mode(&found) & 0o022 == 0;
        #[cfg(not(unix))]
        let closed = true;
        found.is_dir() && closed
    })
}

/// Takes the lock of the session at `path`. `None` if a running workbench holds it, or if the lock
/// file cannot be made.
fn lock(path: &Path) -> Option<File> {
    let file = File::options()
        .create(true)
        // Windows cannot lock a file that is open only for appending.
        .read(true)
        .append(true)
        .open(path.with_extension("lock"))
        .ok()?;
    // A file system without locks still gets its sessions saved.
    (!matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))).then_some(file)
}

/// A session file that was found on disk.
pub struct SavedSession {
    pub path: PathBuf,
    pub name: String,
    pub edited: bool,
    pub age: Duration,
    running: bool,
}

/// All session files, the most recent first. An ended session is dated by when it ended. A running
/// one is dated by when it began, since it may be stranded behind a link that has dropped.
pub fn saved_sessions() -> Vec<SavedSession> {
    let folders = folders().into_iter().filter(|folder| is_private(folder));
    let paths = folders
        .filter_map(|folder| fs::read_dir(folder).ok())
        .flatten()
        .filter_map(|entry| Some(entry.ok()?.path()));
    let describe = |path: PathBuf| {
        let began = SystemTime::UNIX_EPOCH.checked_add(Duration::from_millis(
            path.file_stem()?
                .to_str()?
                .split('-')
                .next()?
                .parse()
                .ok()?,
        ))?;
        let changed = path.metadata().ok()?.modified().ok()?;
        let header = SessionHeader::read(&path)?;
        let running = lock(&path).is_none();
        let name = header.name?.into();
        let edited = header.edited;
        Some((
            if running { began } else { changed },
            SavedSession {
                path,
                name,
                edited,
                age: changed.elapsed().unwrap_or_default(),
                running,
            },
        ))
    };
    let mut sessions: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "ron"))
        .filter_map(describe)
        .collect();
    sessions.sort_by_key(|(when, _)| Reverse(*when));
    sessions.into_iter().map(|(_, saved)| saved).collect()
}

/// The session file of this workbench, which is locked for as long as this lives.
pub struct SessionFile {
    path: PathBuf,
    _lock: File,
}

impl SessionFile {
    /// Takes over the file `resumed` if its workbench has ended, or else begins a new file. Returns
    /// `None` if no folder can be written.
    pub fn begin(resumed: Option<&Path>) -> Option<Self> {
        let began = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_millis();
        let fresh = folders().into_iter().filter_map(|folder| {
            let mut builder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            builder.recursive(true).create(&folder).ok()?;
            is_private(&folder).then(|| folder.join(format!("{began}-{}.ron", std::process::id())))
        });
        resumed
            .map(Path::to_path_buf)
            .into_iter()
            .chain(fresh)
            .find_map(|path| {
                Some(Self {
                    _lock: lock(&path)?,
                    path,
                })
            })
    }

    pub fn save(&self, session_state: &SessionState) -> io::Result<()> {
        store::replace(&self.path, &session_state.text()?, false)
    }

    /// Removes the oldest ended sessions.
    pub fn tidy() {
        let (edited, unedited): (Vec<_>, Vec<_>) = saved_sessions()
            .into_iter()
            .filter(|saved| !saved.running)
            .partition(|saved| saved.edited);
        for saved in edited.iter().skip(KEPT).chain(unedited.iter().skip(1)) {
            fs::remove_file(&saved.path)
                .and_then(|()| fs::remove_file(saved.path.with_extension("lock")))
                .ok();
        }
    }
}
