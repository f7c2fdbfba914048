//! What the terminal can do: detected, unless a flag says otherwise.

use clap::{Args, ValueEnum};

use super::theme::{ColourDepth, GlyphSet, Theme};

/// The value of `--theme`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum TerminalBackground {
    Dark,
    Light,
}

// The workbench's flags. Clap would show a doc comment here as the program's help.
#[derive(Args, Debug, Default)]
#[command(next_help_heading = "Terminal")]
#[allow(clippy::struct_excessive_bools, reason = "each is a flag")]
pub struct TerminalOptions {
    /// How many colours to use [default: detected]
    #[arg(long, visible_alias = "colour")]
    color: Option<ColourDepth>,
    /// The terminal's background [default: detected]
    #[arg(long)]
    pub(super) theme: Option<TerminalBackground>,
    /// Draw with ASCII only; automatic in a locale that is not UTF-8
    #[arg(long)]
    ascii: bool,
    /// Draw charts with blocks, for fonts without braille
    #[arg(long)]
    no_braille: bool,
    /// Leave the mouse to the terminal, so that text can be copied
    #[arg(long)]
    pub(super) no_mouse: bool,
    /// Write at most 4 kB a second while playing
    #[arg(long)]
    pub(super) low_bandwidth: bool,
}

impl TerminalOptions {
    /// The theme for this terminal. `variable` looks up an environment variable.
    pub(super) fn theme(&self, variable: impl Fn(&str) -> Option<String>) -> Theme {
        let get = |name: &str| variable(name).filter(|value| !value.is_empty());
        let term = get("TERM").unwrap_or_default();
        // DEC's terminals, such as vt100 and vt220, but not GNOME's vte.
        let is_monochrome = term
            .strip_prefix("vt")
            .is_some_and(|model| model.starts_with(|c: char| c.is_ascii_digit()));
        let depth = match get("COLORTERM").as_deref() {
            _ if get("NO_COLOR").is_some() || term == "dumb" || is_monochrome => ColourDepth::None,
            Some("truecolor" | "24bit") if !self.low_bandwidth => ColourDepth::Truecolor,
            Some("truecolor" | "24bit") => ColourDepth::Indexed,
            _ if term.ends_with("direct") || cfg!(windows) => ColourDepth::Truecolor,
            _ if ["256", "kitty", "alacritty", "ghostty", "foot"]
                .iter()
                .any(|name| term.contains(name)) =>
            {
                ColourDepth::Indexed
            }
            _ => ColourDepth::Basic,
        };
        let locale = get("LC_ALL")
            .or_else(|| get("LC_CTYPE"))
            .or_else(|| get("LANG"))
            .unwrap_or_default();
        let glyphs = if self.ascii
            || !(cfg!(windows) || locale.to_lowercase().replace('-', "").contains("utf8"))
        {
            GlyphSet::Ascii
        } else if self.no_braille || term == "linux" {
            GlyphSet::Blocks
        } else {
            GlyphSet::Braille
        };
        let pale = get("COLORFGBG")
            .is_some_and(|colours| matches!(colours.rsplit(';').next(), Some("7" | "15")));
        let light = self
            .theme
            .map_or(pale, |theme| theme == TerminalBackground::Light);
        Theme {
            depth: self.color.unwrap_or(depth),
            glyphs,
            light,
            high_contrast: false,
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn detect(variables: &[(&str, &str)]) -> (ColourDepth, GlyphSet, bool) {
        let lookup = |name: &str| {
            variables
                .iter()
                .find(|(key, _)| *key == name)
                .map(|(_, value)| (*value).to_string())
        };
        let theme = TerminalOptions::default().theme(lookup);
        (theme.depth, theme.glyphs, theme.light)
    }

    #[test]
    fn the_environment_sets_colours_glyphs_and_background() {
        assert_eq!(
            detect(&[("TERM", "xterm")]),
            (ColourDepth::Basic, GlyphSet::Ascii, false)
        );
        assert_eq!(
            detect(&[("TERM", "tmux-256color"), ("LANG", "de_DE.utf8")]),
            (ColourDepth::Indexed, GlyphSet::Braille, false)
        );
        assert_eq!(
            detect(&[("COLORTERM", "truecolor"), ("COLORFGBG", "0;15")]),
            (ColourDepth::Truecolor, GlyphSet::Ascii, true)
        );
        assert_eq!(detect(&[("TERM", "vte-256color")]).0, ColourDepth::Indexed);
        assert_eq!(detect(&[("TERM", "vt220")]).0, ColourDepth::None);
        let plain = [
            ("COLORTERM", "truecolor"),
            ("NO_COLOR", "1"),
            ("LC_ALL", "C"),
            ("LANG", "C.UTF-8"),
        ];
        assert_eq!(detect(&plain), (ColourDepth::None, GlyphSet::Ascii, false));
    }
}
