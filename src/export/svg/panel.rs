//! A rectangle of an SVG page, and the few elements that figures are made of.
//!
//! Every text is escaped on its way in.

use crate::text::{fit, printable};

pub const TEXT: &str = "#1b1f24";
pub const FAINT: &str = "#57606a";

/// `text` as the content of an XML element or attribute.
pub fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Part of a page, with its origin at the top left.
pub struct Panel {
    pub width: f64,
    pub height: f64,
    /// The font size of ordinary text, in pixels.
    pub em: f64,
    pub body: String,
}

impl Panel {
    pub fn add(&mut self, element: &str) {
        self.body.extend([element, "\n"]);
    }

    /// `anchor` is start, middle or end; the text is centred on `y`.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: &str, colour: &str, style: &str, text: &str) {
        let text = escaped(text);
        self.add(&format!(r#"<text x="{x:.1}" y="{y:.1}" dy=".35em" text-anchor="{anchor}" fill="{colour}"{style}>{text}</text>"#));
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, [x, y]: [f64; 2], room: f64, text: &str) {
        self.text(
            [x, y],
            "middle",
            TEXT,
            &format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#),
            &self.fitted(text, room),
        );
    }

    pub fn rectangle(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], paint: &str) {
        self.add(&format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {paint}/>"#
        ));
    }

    /// `text`, cut to about `room` pixels.
    pub fn fitted(&self, text: &str, room: f64) -> String {
        fit(text, (room / (0.54 * self.em)) as usize)
    }

    pub fn title(&mut self, x: f64, title: &str) {
        let title = self.fitted(title, (self.width - x) / 1.15);
        self.text(
            [x, self.em],
            "start",
            TEXT,
            r#" font-weight="bold""#,
            &title,
        );
    }
}
