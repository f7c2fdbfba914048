//! From a terminal's bytes to keys, clicks and answers.

use std::time::Duration;

use crossbeam_channel::Receiver;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use super::Input;

const ESCAPE: u8 = 0x1b;
const BACKGROUND: &[u8] = b"\x1b]11;";

/// Decodes until the chunks end. A sequence may be split between them.
pub fn decode(chunks: &Receiver<Vec<u8>>, mut deliver: impl FnMut(Input)) {
    let mut bytes = Vec::new();
    loop {
        while let Some((length, input)) = first(&bytes) {
            bytes.drain(..length);
            input.map(&mut deliver);
        }
        // A lone escape is the key; anything longer is a sequence held up on the way.
        let wait = Duration::from_millis(if bytes == [ESCAPE] { 25 } else { 1000 });
        match if bytes.is_empty() {
            chunks.recv().map_err(Into::into)
        } else {
            chunks.recv_timeout(wait)
        } {
            Ok(chunk) => bytes.extend(chunk),
            Err(error) if error.is_disconnected() => return,
            Err(_) if std::mem::take(&mut bytes) == [ESCAPE] => deliver(key(KeyCode::Esc)),
            Err(_) => {}
        }
    }
}

fn key(code: KeyCode) -> Input {
    Input::Key(code.into())
}

/// The length of the first whole sequence, and what it means if anything.
fn first(bytes: &[u8]) -> Option<(usize, Option<Input>)> {
    let one = |code| Some((1, Some(key(code))));
    match *bytes {
        [] | [ESCAPE, b'[', b'M', ..] if bytes.len() < 6 => None,
        // The oldest mouse protocol, from terminals that know no other.
        [ESCAPE, b'[', b'M', button, x, y, ..] => Some((
            6,
            mouse([button, x, y].map(|byte| u16::from(byte).saturating_sub(32))),
        )),
        [ESCAPE, b'[' | b'O', ref rest @ ..] => {
            let end = rest.iter().position(|byte| !(0x20..0x40).contains(byte))?;
            Some((
                end + 3 - usize::from(rest[end] < 0x20),
                sequence(&String::from_utf8_lossy(&rest[..end]), rest[end]),
            ))
        }
        [ESCAPE, ..] if BACKGROUND.starts_with(bytes) => None,
        [ESCAPE, ..] if bytes.starts_with(BACKGROUND) => {
            let end = bytes.iter().position(|byte| matches!(byte, 0x07 | b'\\'))?;
            let answer = String::from_utf8_lossy(&bytes[..end]);
            let green = answer
                .split('/')
                .nth(1)
                .and_then(|part| part.chars().next()?.to_digit(16));
            Some((end + 1, green.map(|green| Input::Light(green >= 8))))
        }
        [ESCAPE, ..] => one(KeyCode::Esc),
        [b'\r' | b'\n', ..] => one(KeyCode::Enter),
        [b'\t', ..] => one(KeyCode::Tab),
        [0x08 | 0x7f, ..] => one(KeyCode::Backspace),
        [byte @ 1..=26, ..] => Some((
            1,
            Some(Input::Key(KeyEvent::new(
                KeyCode::Char((byte + 96).into()),
                KeyModifiers::CONTROL,
            ))),
        )),
        _ => {
            let length = (bytes[0].leading_ones() as usize).clamp(1, 4);
            let head = &bytes[..length.min(bytes.len())];
            match std::str::from_utf8(head) {
                Ok(text) => Some((
                    length,
                    text.chars()
                        .find(|c| !c.is_control())
                        .map(|c| key(KeyCode::Char(c))),
                )),
                Err(error) => error.error_len().map(|_| (1, None)),
            }
        }
    }
}

fn sequence(parameters: &str, last: u8) -> Option<Input> {
    let numbers: Vec<u16> = parameters
        .trim_start_matches('<')
        .split(';')
        .filter_map(|part| part.parse().ok())
        .collect();
    Some(key(match (last, &numbers[..]) {
        (b'n', _) => return Some(Input::Acknowledged),
        (b'M', &[button, x, y]) => return mouse([button, x, y]),
        (b'A', _) => KeyCode::Up,
        (b'B', _) => KeyCode::Down,
        (b'C', _) => KeyCode::Right,
        (b'D', _) => KeyCode::Left,
        (b'Z', _) => KeyCode::BackTab,
        (b'H', _) | (b'~', [1 | 7, ..]) => KeyCode::Home,
        (b'F', _) | (b'~', [4 | 8, ..]) => KeyCode::End,
        (b'~', [3, ..]) => KeyCode::Delete,
        (b'~', [5, ..]) => KeyCode::PageUp,
        (b'~', [6, ..]) => KeyCode::PageDown,
        _ => return None,
    }))
}

fn mouse([button, x, y]: [u16; 3]) -> Option<Input> {
    let kind = match button {
        0 => MouseEventKind::Down(MouseButton::Left),
        32 => MouseEventKind::Drag(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    Some(Input::Mouse(
        kind,
        Position::new(x.saturating_sub(1), y.saturating_sub(1)),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_survive_being_split_anywhere() {
        let bytes =
            "\x1b[6~é\x1b[0n\x1bOA\x1b]11;rgb:ffff/ffff/ffff\x1b\\\x1b[<0;5;7M\x1b[<0;5;7m\x1bq"
                .as_bytes();
        let click = Input::Mouse(MouseEventKind::Down(MouseButton::Left), Position::new(4, 6));
        let [down, letter, up, escape, q] = [
            KeyCode::PageDown,
            KeyCode::Char('é'),
            KeyCode::Up,
            KeyCode::Esc,
            KeyCode::Char('q'),
        ]
        .map(key);
        let expected = [
            down,
            letter,
            Input::Acknowledged,
            up,
            Input::Light(true),
            click,
            escape,
            q,
        ];
        for size in 1..bytes.len() {
            let (sender, chunks) = crossbeam_channel::unbounded();
            bytes
                .chunks(size)
                .for_each(|chunk| sender.send(chunk.to_vec()).unwrap());
            drop(sender);
            let mut inputs = Vec::new();
            decode(&chunks, |input| inputs.push(input));
            assert_eq!(inputs, expected, "in chunks of {size}");
        }
    }
}
