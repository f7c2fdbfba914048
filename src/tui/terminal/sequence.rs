//! What the escape sequences of terminals mean: keys, clicks, replies, and the ends of a paste.
//!
//! Everything here looks only at the bytes. What depends on when they came is in `decode`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use super::input::Input;

pub const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
/// How the reply about the background's colour begins.
const BACKGROUND: &[u8] = b"\x1b]11;";
/// No terminal sends a longer sequence, so past this the bytes are noise.
const LONGEST: usize = 64;

/// What one character or escape sequence means.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Input(Input),
    PasteStart,
    PasteEnd,
    /// A sequence that means nothing to the workbench.
    Unknown,
}

/// A token, and how many bytes it took.
pub struct ParsedToken {
    pub token: Token,
    pub length: usize,
}

pub fn key(code: KeyCode) -> Token {
    key_with(code, KeyModifiers::NONE)
}

fn key_with(code: KeyCode, modifiers: KeyModifiers) -> Token {
    Token::Input(Input::Key(KeyEvent::new(code, modifiers)))
}

/// The first token of `bytes`, or `None` if more bytes are needed to tell.
pub fn first(bytes: &[u8]) -> Option<ParsedToken> {
    let parsed = |length, token| Some(ParsedToken { token, length });
    match *bytes {
        [] | [ESCAPE, ESCAPE] | [ESCAPE, b'[', b'['] => None,
        [ESCAPE, b'[', b'M', ..] if bytes.len() < 6 => None,
        // The oldest mouse protocol, from terminals that know no other.
        [ESCAPE, b'[', b'M', button, x, y, ..] => {
            let numbers = [button, x, y].map(|byte| u16::from(byte).saturating_sub(32));
            parsed(6, mouse(numbers))
        }
        // The Linux console's F1 to F5.
        [ESCAPE, b'[', b'[', letter @ b'A'..=b'E', ..] => {
            parsed(4, key(KeyCode::F(letter - b'A' + 1)))
        }
        [ESCAPE, b'[' | b'O', ..] => control_sequence(bytes),
        [ESCAPE, ..] if BACKGROUND.starts_with(bytes) => None,
        [ESCAPE, ..] if bytes.starts_with(BACKGROUND) => background(bytes),
        [ESCAPE, ESCAPE, b'[' | b'O', ..] => alt_arrow(bytes),
        // Nobody types Alt-colon, but Esc and a colon do share a packet.
        [ESCAPE, next, ..] if next < b' ' && next != 0x08 || next == b':' => {
            parsed(1, key(KeyCode::Esc))
        }
        [ESCAPE, ..] => {
            let ParsedToken { mut token, length } = plain(&bytes[1..])?;
            if let Token::Input(Input::Key(key)) = &mut token {
                key.modifiers |= KeyModifiers::ALT;
            }
            parsed(length + 1, token)
        }
        _ => plain(bytes),
    }
}

/// Parses a key that is a single character, and not an escape sequence.
fn plain(bytes: &[u8]) -> Option<ParsedToken> {
    let token = match bytes[0] {
        b'\r' | b'\n' => key(KeyCode::Enter),
        b'\t' => key(KeyCode::Tab),
        0x08 | 0x7f => key(KeyCode::Backspace),
        byte @ 1..=26 => key_with(KeyCode::Char((byte + 96).into()), KeyModifiers::CONTROL),
        _ => return character(bytes),
    };
    Some(ParsedToken { token, length: 1 })
}

fn character(bytes: &[u8]) -> Option<ParsedToken> {
    let length = (bytes[0].leading_ones() as usize).clamp(1, 4);
    match std::str::from_utf8(&bytes[..length.min(bytes.len())]) {
        Ok(text) => {
            let token = match text.chars().next() {
                Some(c) if !c.is_control() => key(KeyCode::Char(c)),
                _ => Token::Unknown,
            };
            Some(ParsedToken { token, length })
        }
        Err(error) if error.error_len().is_none() => None,
        Err(_) => Some(ParsedToken {
            token: Token::Unknown,
            length: 1,
        }),
    }
}

/// Some terminals write Alt and an arrow as an escape before the arrow's own sequence.
fn alt_arrow(bytes: &[u8]) -> Option<ParsedToken> {
    let inner = first(&bytes[1..])?;
    if let Token::Input(Input::Key(arrow)) = inner.token
        && matches!(arrow.code, KeyCode::Left | KeyCode::Right)
    {
        return Some(ParsedToken {
            token: key_with(arrow.code, KeyModifiers::ALT),
            length: inner.length + 1,
        });
    }
    Some(ParsedToken {
        token: key(KeyCode::Esc),
        length: 1,
    })
}

/// `ESC ] 11 ; rgb:RRRR/GGGG/BBBB`, ended by a bell or by `ESC \`.
fn background(bytes: &[u8]) -> Option<ParsedToken> {
    let is_colour = |byte: u8| byte.is_ascii_hexdigit() || b"rg:/#".contains(&byte);
    let end = (BACKGROUND.len()..bytes.len()).find(|&at| at >= LONGEST || !is_colour(bytes[at]))?;
    let length = match bytes[end..] {
        [ESCAPE] => return None,
        [ESCAPE, b'\\', ..] => end + 2,
        [BELL, ..] => end + 1,
        _ => end,
    };
    let green = bytes[..end].split(|&byte| byte == b'/').nth(1);
    let token = match green.and_then(|green| char::from(*green.first()?).to_digit(16)) {
        Some(digit) => Token::Input(Input::Light(digit >= 8)),
        None => Token::Unknown,
    };
    Some(ParsedToken { token, length })
}

/// `ESC [` or `ESC O`, then parameters, then a final byte.
fn control_sequence(bytes: &[u8]) -> Option<ParsedToken> {
    // rxvt ends a shifted key with `$`, which in a reply (`ESC [ ?`) is not the end.
    let dollar_ends = bytes.get(2) != Some(&b'?');
    let is_final = |byte: u8| !(0x20..0x40).contains(&byte) || byte == b'$' && dollar_ends;
    let end = (2..bytes.len()).find(|&at| at >= LONGEST || is_final(bytes[at]))?;
    let last = bytes[end];
    if last < 0x20 {
        // A control byte has cut the sequence short, and begins the next token.
        return Some(ParsedToken {
            token: Token::Unknown,
            length: end,
        });
    }
    let numbers: Vec<u16> = String::from_utf8_lossy(&bytes[2..end])
        .trim_start_matches('<')
        .split(';')
        .filter_map(|part| part.parse().ok())
        .collect();
    let token = match (bytes[1], last, &numbers[..]) {
        (b'[', b'n', _) => Token::Input(Input::Acknowledged),
        (b'[', b'M', &[button, x, y]) => mouse([button, x, y]),
        (b'[', b'~', [200]) => Token::PasteStart,
        (b'[', b'~', [201]) => Token::PasteEnd,
        (b'O', b'M' | b'X' | b'j'..=b'y', _) => key(keypad(last)),
        _ => named_key(last, &numbers),
    };
    Some(ParsedToken {
        token,
        length: end + 1,
    })
}

fn keypad(last: u8) -> KeyCode {
    match last {
        b'M' => KeyCode::Enter,
        b'X' => KeyCode::Char('='),
        // End, in rxvt and PuTTY. The keypad is asked for plain digits, so it is not a 7.
        b'w' => KeyCode::End,
        _ => KeyCode::Char((last - 64).into()),
    }
}

fn named_key(last: u8, numbers: &[u16]) -> Token {
    let code = match (last, numbers) {
        (b'A', _) => KeyCode::Up,
        (b'B', _) => KeyCode::Down,
        (b'C', _) => KeyCode::Right,
        (b'D', _) => KeyCode::Left,
        (b'Z', _) => KeyCode::BackTab,
        (b'H', _) => KeyCode::Home,
        (b'F', _) => KeyCode::End,
        (b'~' | b'$' | b'^' | b'@', [number, ..]) => match number {
            1 | 7 => KeyCode::Home,
            4 | 8 => KeyCode::End,
            3 => KeyCode::Delete,
            5 => KeyCode::PageUp,
            6 => KeyCode::PageDown,
            15 => KeyCode::F(5),
            _ => return Token::Unknown,
        },
        _ => return Token::Unknown,
    };
    // The second number is 1 for no modifier and 2 for Shift. Any other modifier makes an arrow
    // move by words.
    let by_words = matches!(code, KeyCode::Left | KeyCode::Right) && numbers.get(1) > Some(&2);
    if by_words {
        key_with(code, KeyModifiers::ALT)
    } else {
        key(code)
    }
}

fn mouse([button, x, y]: [u16; 3]) -> Token {
    let action = match button {
        0 => MouseEventKind::Down(MouseButton::Left),
        32 => MouseEventKind::Drag(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return Token::Unknown,
    };
    let position = Position::new(x.saturating_sub(1), y.saturating_sub(1));
    Token::Input(Input::Mouse(action, position))
}
