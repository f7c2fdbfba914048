//! Running the user's text editor on one line of a file.
//!
//! The editor is that of `VISUAL`, or else of `EDITOR`, with any arguments. No shell is involved, so a
//! file's name is never read as a command.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use crate::scenario::Problem;

/// The editors that are tried in turn if the user has named none.
const FALLBACKS: &[&str] = if cfg!(windows) {
    &["notepad"]
} else {
    &["nano", "vi"]
};
/// The editors that take the line as `+LINE FILE`.
const TAKE_PLUS: &str = "vi vim nvim gvim mvim view nano pico emacs emacsclient micro kak joe mg ne \
                         mcedit gedit bbedit editor sensible-editor";

/// A line of a file, counted from 1. The path is absolute, so no editor takes it for an option.
#[derive(Clone, Debug)]
pub struct FileLine {
    pub path: PathBuf,
    pub line: usize,
}

/// Runs the editor and waits for it. One that opens a window of its own may return at once.
pub fn edit(place: &FileLine) -> Result<(), Problem> {
    let setting = |name| {
        std::env::var(name)
            .ok()
            .filter(|value| !value.trim().is_empty())
    };
    let named = setting("VISUAL").or_else(|| setting("EDITOR"));
    let candidates = named
        .as_deref()
        .map_or(FALLBACKS.to_vec(), |named| vec![named]);
    let fix = "set VISUAL or EDITOR to an editor, such as nano or `code --wait`";
    for editor in &candidates {
        let cause = match run(&words(editor, cfg!(windows)), place) {
            Ok(status) if status.success() => return Ok(()),
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            Err(error) => format!("cannot run the editor `{editor}`: {}", error.kind()),
            Ok(status) => format!("the editor `{editor}` ended with {status}"),
        };
        return Err(Problem::new(cause, fix));
    }
    Err(Problem::new(
        format!("there is no editor `{}`", candidates.join("` or `")),
        fix,
    ))
}

fn run(words: &[String], place: &FileLine) -> io::Result<ExitStatus> {
    let (program, options) = words.split_first().ok_or(ErrorKind::NotFound)?;
    let status = |name: &str| {
        Command::new(name)
            .args(options)
            .args(arguments(program, place))
            .status()
    };
    match status(program) {
        // On Windows `code` and its like are scripts, which are found only by their whole names.
        Err(error) if cfg!(windows) && error.kind() == ErrorKind::NotFound => {
            status(&format!("{program}.cmd"))
        }
        status => status,
    }
}

/// Splits a command at the spaces outside quotes. On Windows a backslash and a single quote are parts
/// of paths; elsewhere they escape and quote. The path of a program needs no quotes if it stands alone.
fn words(command: &str, is_windows: bool) -> Vec<String> {
    if Path::new(command).is_file() {
        return vec![command.into()];
    }
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;
    let mut characters = command.chars();
    while let Some(c) = characters.next() {
        if open_quote.is_none() && c.is_whitespace() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match (c, open_quote) {
            _ if open_quote == Some(c) => open_quote = None,
            ('"', None) => open_quote = Some(c),
            ('\'', None) if !is_windows => open_quote = Some(c),
            ('\\', None) if !is_windows => word.extend(characters.next()),
            _ => word.push(c),
        }
    }
    words.extend(word);
    words
}

/// The arguments that open `place` in `program`. An editor that is not known gets only the file.
fn arguments(program: &str, place: &FileLine) -> Vec<OsString> {
    let name = program
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(program)
        .to_lowercase();
    let name = name.split('.').next().unwrap_or("");
    let line = place.line;
    let file = OsString::from(&place.path);
    let mut file_and_line = file.clone();
    file_and_line.push(format!(":{line}"));
    match name {
        "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), file_and_line],
        "subl" | "sublime_text" | "hx" | "helix" | "zed" => vec![file_and_line],
        "mate" | "kate" => vec!["-l".into(), line.to_string().into(), file],
        "notepad++" => vec![format!("-n{line}").into(), file],
        _ if TAKE_PLUS.split(' ').any(|known| known == name) => {
            vec![format!("+{line}").into(), file]
        }
        _ => vec![file],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_is_split_as_its_system_would() {
        assert_eq!(
            words(r" emacsclient -a ''  My\ Files ", false),
            ["emacsclient", "-a", "", "My Files"]
        );
        assert_eq!(
            words(r#""C:\Program Files\Vim\gvim.exe" -f D:\o'neil"#, true),
            [r"C:\Program Files\Vim\gvim.exe", "-f", r"D:\o'neil"]
        );
    }

    #[test]
    fn each_editor_is_given_the_line_in_its_own_way() {
        let place = FileLine {
            path: "/s.ron".into(),
            line: 7,
        };
        assert_eq!(arguments("/usr/bin/vim.tiny", &place), ["+7", "/s.ron"]);
        assert_eq!(
            arguments(r"C:\bin\Code.cmd", &place),
            ["--goto", "/s.ron:7"]
        );
        assert_eq!(arguments("notepad", &place), ["/s.ron"]);
    }
}
