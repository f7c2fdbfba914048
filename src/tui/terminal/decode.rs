//! From a terminal's bytes, however a network cuts and delays them, to keys, clicks and replies.
//!
//! The decoder is our own, because crossterm's reader can spin after a hang-up, and drops the
//! terminal's replies, which are needed to pace the frames.
//!
//! No part of a reply may become a key: `[`, `n` and `r` all change the run. The hard case is an
//! escape with nothing after it, which is either the Esc key or the start of something delayed. It
//! is held for longer while the terminal owes a reply. Even once it has been taken for the key, the
//! rest of a sequence that follows it is still read as that sequence.

use std::time::Duration;

use crossterm::event::KeyCode;

use super::input::Input;
use super::sequence::{self, ESCAPE, ParsedToken, Token};

/// A longer paste is cut here.
const PASTE_BYTES: usize = 100_000;

/// Turns bytes into inputs, and holds any sequence that is not yet whole.
#[derive(Default)]
pub struct InputDecoder {
    /// The bytes of a token that is not yet whole.
    pending: Vec<u8>,
    /// Whether `pending` begins with an escape that has been delivered as the Esc key.
    escape_delivered: bool,
    /// The text so far, inside a bracketed paste.
    pasted: Option<String>,
}

impl InputDecoder {
    /// Decodes bytes that arrived together. `owed` says that the terminal has yet to answer a
    /// request.
    pub fn feed(&mut self, chunk: &[u8], owed: bool) -> Vec<Input> {
        let mut inputs = Vec::new();
        let escape_came_alone = self.pending == [ESCAPE];
        self.pending.extend(chunk);
        if self.escape_delivered {
            match sequence::first(&self.pending) {
                None if owed => return inputs,
                Some(ParsedToken { token, .. })
                    if self.opens_sequence() && token != Token::Unknown => {}
                _ => _ = self.pending.remove(0),
            }
            self.escape_delivered = false;
        } else if escape_came_alone && !self.opens_sequence() {
            // Alt and its key always arrive together, so an escape that came alone was the Esc key.
            self.take_escape(&mut inputs);
            self.pending.remove(0);
        }
        self.take_whole_tokens(&mut inputs);
        inputs
    }

    /// How long to wait for more bytes before [`Self::give_up`]. `None` is for as long as it takes.
    pub fn patience(&self, owed: bool) -> Option<Duration> {
        let milliseconds = match self.pending[..] {
            _ if self.pasted.is_some() => 5000,
            [] => return None,
            [ESCAPE] if self.escape_delivered => return None,
            [ESCAPE] if owed => 2000,
            [ESCAPE] | [ESCAPE, ESCAPE] => 50,
            [ESCAPE, ..] if owed => return None,
            _ => 1000,
        };
        Some(Duration::from_millis(milliseconds))
    }

    /// Ends the wait for more bytes. A paste is delivered as it is, a lone escape becomes the Esc
    /// key, and any other unfinished sequence is dropped.
    pub fn give_up(&mut self) -> Vec<Input> {
        let mut inputs = Vec::new();
        inputs.extend(self.pasted.take().map(Input::Paste));
        if self.pending.iter().all(|&byte| byte == ESCAPE) {
            for _ in usize::from(self.escape_delivered)..self.pending.len() {
                self.take_escape(&mut inputs);
            }
            self.pending.truncate(1);
            self.escape_delivered = !self.pending.is_empty();
        } else {
            self.pending.clear();
            self.escape_delivered = false;
        }
        inputs
    }

    fn opens_sequence(&self) -> bool {
        matches!(self.pending[..], [ESCAPE, b'[' | b'O' | b']', ..])
    }

    fn take_escape(&mut self, inputs: &mut Vec<Input>) {
        self.take(sequence::key(KeyCode::Esc), inputs);
    }

    fn take_whole_tokens(&mut self, inputs: &mut Vec<Input>) {
        let mut used = 0;
        while let Some(ParsedToken { token, length }) = sequence::first(&self.pending[used..]) {
            used += length;
            self.take(token, inputs);
        }
        self.pending.drain(..used);
    }

    fn take(&mut self, token: Token, inputs: &mut Vec<Input>) {
        match (token, &mut self.pasted) {
            (Token::PasteStart, None) => self.pasted = Some(String::new()),
            (Token::PasteEnd, pasted) => inputs.extend(pasted.take().map(Input::Paste)),
            (Token::Input(Input::Key(key)), Some(text)) => match key.code {
                _ if text.len() >= PASTE_BYTES || !key.modifiers.is_empty() => {}
                KeyCode::Char(c) => text.push(c),
                KeyCode::Enter | KeyCode::Tab => text.push(' '),
                _ => {}
            },
            (Token::Input(input), _) => inputs.push(input),
            (Token::PasteStart | Token::Unknown, _) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::{KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use ratatui::layout::Position;

    use super::*;

    fn key(code: KeyCode) -> Input {
        Input::Key(code.into())
    }

    fn alt(code: KeyCode) -> Input {
        Input::Key(KeyEvent::new(code, KeyModifiers::ALT))
    }

    /// Feeds each chunk, and then lets `gap` pass.
    fn decode<'a>(chunks: impl IntoIterator<Item = &'a [u8]>, gap: u64, owed: bool) -> Vec<Input> {
        let mut decoder = InputDecoder::default();
        let mut inputs = Vec::new();
        for chunk in chunks {
            inputs.extend(decoder.feed(chunk, owed));
            let patience = decoder.patience(owed);
            if patience.is_some_and(|patience| patience < Duration::from_millis(gap)) {
                inputs.extend(decoder.give_up());
            }
        }
        inputs
    }

    #[test]
    fn sequences_survive_being_split_anywhere() {
        let text = "\x1b[6~é\x1b[0n\x1bOA\x1b]11;rgb:ffff/ffff/ffff\x1b\\\x1b[<0;5;7M\x1b[<0;5;7m\
                    \x1b[200~a\r\x1b[0nq\x1b[201~\x1b:";
        let expected = [
            key(KeyCode::PageDown),
            key(KeyCode::Char('é')),
            Input::Acknowledged,
            key(KeyCode::Up),
            Input::Light(true),
            Input::Mouse(MouseEventKind::Down(MouseButton::Left), Position::new(4, 6)),
            Input::Acknowledged,
            Input::Paste("a q".into()),
            key(KeyCode::Esc),
            key(KeyCode::Char(':')),
        ];
        for size in 1..text.len() {
            let inputs = decode(text.as_bytes().chunks(size), 0, false);
            assert_eq!(inputs, expected, "in chunks of {size}");
        }
    }

    #[test]
    fn replies_cut_anywhere_and_delayed_yield_no_key() {
        let replies = [
            ("\x1b[0n", Input::Acknowledged),
            ("\x1b]11;rgb:1c1c/1b1b/fafa\x1b\\", Input::Light(false)),
            ("\x1b]11;rgba:ff/ee/dd/ff\x07", Input::Light(true)),
        ];
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..2000 {
            let (stream, expected): (String, Vec<_>) = (0..5)
                .map(|_| replies.choose(&mut random).unwrap().clone())
                .unzip();
            let chunks: Vec<_> = stream
                .as_bytes()
                .chunk_by(|_, _| random.random_bool(0.6))
                .collect();
            assert_eq!(decode(chunks.clone(), 1500, true), expected, "{chunks:?}");
            // After a stall of a minute an escape has to count as the key, but nothing else does.
            let mut stalled = decode(chunks.clone(), 60_000, true);
            stalled.retain(|input| *input != key(KeyCode::Esc));
            assert_eq!(stalled, expected, "{chunks:?}");
        }
    }

    #[test]
    fn the_key_after_esc_is_its_own() {
        for owed in [false, true] {
            for gap in [0, 100, 5000] {
                let inputs = decode([&b"\x1b"[..], b"b"], gap, owed);
                assert_eq!(inputs, [key(KeyCode::Esc), key(KeyCode::Char('b'))]);
            }
        }
        let inputs = decode([&b"\x1b"[..], b"["], 100, false);
        assert_eq!(inputs, [key(KeyCode::Esc), key(KeyCode::Char('['))]);
    }

    #[test]
    fn the_keys_of_other_terminals_take_nothing_from_the_next() {
        let cases = [
            ("\x1b[[A", key(KeyCode::F(1))),
            ("\x1b[[E", key(KeyCode::F(5))),
            ("\x1b[15;2~", key(KeyCode::F(5))),
            ("\x1b[7$", key(KeyCode::Home)),
            ("\x1b[6^", key(KeyCode::PageDown)),
            ("\x1bOM", key(KeyCode::Enter)),
            ("\x1bOw", key(KeyCode::End)),
            ("\x1bOn", key(KeyCode::Char('.'))),
            ("\x1b\x7f", alt(KeyCode::Backspace)),
            ("\x1bb", alt(KeyCode::Char('b'))),
            ("\x1b\x1b[D", alt(KeyCode::Left)),
            ("\x1b[1;5C", alt(KeyCode::Right)),
        ];
        for (text, expected) in cases {
            let inputs = decode([format!("{text}x").as_bytes()], 0, false);
            assert_eq!(inputs, [expected, key(KeyCode::Char('x'))], "{text:?}");
        }
    }
}
