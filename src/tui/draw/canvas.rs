//! A buffer that clips, and that never passes on a character the terminal should not get.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::widgets::{Clear, Fill, Widget};
use unicode_width::UnicodeWidthStr;

use crate::text::{fit, wrap};
use crate::tui::theme::{GlyphSet, Theme};

/// The frame that is being drawn, and its theme.
pub struct Canvas {
    buffer: Buffer,
    pub theme: Theme,
}

/// Cuts up to `rows` off the top of `area`.
pub fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let top = Rect {
        height: rows.min(area.height),
        ..*area
    };
    area.y = top.bottom();
    area.height -= top.height;
    top
}

pub fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect {
        y: area.bottom(),
        height,
        ..*area
    }
}

pub fn take_left(area: &mut Rect, columns: u16) -> Rect {
    let left = Rect {
        width: columns.min(area.width),
        ..*area
    };
    area.x = left.right();
    area.width -= left.width;
    left
}

pub fn width_of(text: &str) -> u16 {
    text.width().min(10_000) as u16
}

impl Canvas {
    pub fn new(area: Rect, theme: Theme) -> Self {
        Self {
            buffer: Buffer::empty(area),
            theme,
        }
    }

    pub fn put(&mut self, x: u16, y: u16, symbol: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.set_char(symbol).set_style(style);
        }
    }

    /// Draws one of ratatui's widgets. Users' text goes through [`Self::left`], which makes it safe.
    pub fn render(&mut self, widget: impl Widget, area: Rect) {
        widget.render(area, &mut self.buffer);
    }

    pub fn fill(&mut self, area: Rect, symbol: char, style: Style) {
        self.render(
            Fill::new(&*symbol.encode_utf8(&mut [0; 4])).style(style),
            area,
        );
    }

    pub fn clear(&mut self, area: Rect) {
        self.render(Clear, area);
    }

    /// Draws a character and drops the cell's old style. With no `background`, it has the
    /// terminal's own.
    pub fn put_on(
        &mut self,
        x: u16,
        y: u16,
        symbol: char,
        style: Style,
        background: Option<Color>,
    ) {
        self.put(
            x,
            y,
            symbol,
            Style::reset().patch(Style {
                bg: background,
                ..style
            }),
        );
    }

    /// Draws a character in a new style, on the background that the cell has.
    pub fn put_over(&mut self, x: u16, y: u16, symbol: char, style: Style) {
        let background = self.buffer.cell((x, y)).map(|cell| cell.bg);
        self.put_on(x, y, symbol, style, background);
    }

    pub fn restyle(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    /// Writes on the first row of `area`, and returns the rest of that row.
    pub fn left(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let mut area = area.intersection(self.buffer.area);
        if !area.is_empty() {
            let end = self
                .buffer
                .set_stringn(
                    area.x,
                    area.y,
                    fit(text, area.width.into()),
                    area.width.into(),
                    style,
                )
                .0;
            let used = end - area.x;
            take_left(&mut area, used);
        }
        area
    }

    pub fn right(&mut self, mut area: Rect, text: &str, style: Style) {
        let gap = area.width.saturating_sub(width_of(text));
        take_left(&mut area, gap);
        self.left(area, text, style);
    }

    pub fn centred(&mut self, mut area: Rect, text: &str, style: Style) {
        let gap = area.width.saturating_sub(width_of(text)) / 2;
        take_left(&mut area, gap);
        self.left(area, text, style);
    }

    /// Writes as many lines as fit, and returns the area below them.
    pub fn paragraph(&mut self, mut area: Rect, text: &str, style: Style) -> Rect {
        let lines = wrap(text, area.width.into());
        for at in 0..lines.len().min(area.height.into()) {
            let line = if area.height == 1 {
                lines[at..].join(" ")
            } else {
                lines[at].clone()
            };
            self.left(take_top(&mut area, 1), &line, style);
        }
        area
    }

    /// Draws a title followed by a horizontal rule, which is heavy for the pane in focus.
    pub fn heading(&mut self, area: Rect, title: &str, style: Style, focused: bool) {
        let (rule, rule_style) = if focused {
            ('━', self.theme.accent())
        } else {
            ('─', self.theme.rule())
        };
        let mut rest = self.left(area, title, style);
        take_left(&mut rest, 1);
        self.fill(rest, rule, rule_style);
    }

    pub fn finish(mut self) -> Buffer {
        if self.theme.glyphs == GlyphSet::Ascii {
            for cell in self
                .buffer
                .content
                .iter_mut()
                .filter(|cell| !cell.symbol().is_ascii())
            {
                cell.set_char(cell.symbol().chars().next().map_or('?', plain));
            }
        }
        self.buffer
    }
}

/// The ASCII character that looks most like `c`.
fn plain(c: char) -> char {
    const FROM: &str = "┯┱┡┠╭╮╰╯├┴┼┏┓┗┛┃■─━│┤└┬┊…–→←↑↓›▶‖●◆▲▼×÷·░▒▓█▀▁▂▃▄▅▆▇αβγδζθλμσφΛ";
    const TO: &str = "=++++++++++++++|#-=|+++:~-><^v>>=O!^vx/..:*#\"__..-=*abgdztlmsfL";
    FROM.chars()
        .zip(TO.chars())
        .find(|(from, _)| *from == c)
        .map_or('?', |(_, to)| to)
}
