//! A page of HTML, built so that users' text stays text.
//!
//! Markup can only be a `&'static str`, so nothing that was read at run time can become markup. All
//! other text is escaped on its way in.

use crate::export::svg::figure_svg;
use crate::export::{Figure, escaped};

/// The size in pixels of a figure on a wide page, of one of two side by side, and of one on a phone.
const WIDE: [f64; 2] = [760.0, 360.0];
const HALF: [f64; 2] = [380.0, 290.0];
const NARROW: [f64; 2] = [380.0, 310.0];
const FONT_SIZE: f64 = 13.0;

#[derive(Default)]
pub struct Html {
    text: String,
}

impl Html {
    pub fn markup(&mut self, markup: &'static str) -> &mut Self {
        self.text.push_str(markup);
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.text.push_str(&escaped(text));
        self
    }

    /// One of our own sentences, in which backticks mark a name.
    pub fn sentence(&mut self, sentence: &str) -> &mut Self {
        if sentence.matches('`').count() % 2 == 1 {
            return self.text(sentence);
        }
        for (index, part) in sentence.split('`').enumerate() {
            match index % 2 {
                0 => self.text(part),
                _ => self.markup("<code>").text(part).markup("</code>"),
            };
        }
        self
    }

    pub fn paragraph(&mut self, sentence: &str) -> &mut Self {
        self.markup("<p>").sentence(sentence).markup("</p>\n")
    }

    /// A paragraph in small print.
    pub fn note(&mut self, sentence: &str) -> &mut Self {
        self.markup("<p class=\"note\">")
            .sentence(sentence)
            .markup("</p>\n")
    }

    pub fn heading(&mut self, heading: &'static str) -> &mut Self {
        self.markup("<h2>").markup(heading).markup("</h2>\n")
    }

    pub fn list(&mut self, sentences: impl IntoIterator<Item = String>) -> &mut Self {
        self.markup("<ul>\n");
        for sentence in sentences {
            self.markup("<li>").sentence(&sentence).markup("</li>\n");
        }
        self.markup("</ul>\n")
    }

    /// Text with its lines and spaces kept.
    pub fn verbatim(&mut self, text: &str) -> &mut Self {
        self.markup("<pre>");
        for line in text.lines() {
            self.text(line).markup("\n");
        }
        self.markup("</pre>\n")
    }

    /// A table whose first column names its rows. On a phone each row becomes a block, in which each
    /// cell has its heading beside it.
    pub fn table<const N: usize>(
        &mut self,
        headings: [&str; N],
        rows: &[[String; N]],
    ) -> &mut Self {
        self.markup("<table>\n<thead><tr>");
        for heading in headings {
            self.markup("<th scope=\"col\">")
                .sentence(heading)
                .markup("</th>");
        }
        self.markup("</tr></thead>\n<tbody>\n");
        for row in rows {
            self.markup("<tr><th scope=\"row\">")
                .sentence(&row[0])
                .markup("</th>");
            for (heading, cell) in headings.iter().zip(row).skip(1) {
                if cell.is_empty() {
                    self.markup("<td></td>");
                    continue;
                }
                self.markup("<td data-heading=\"")
                    .text(heading)
                    .markup("\"><span>");
                self.sentence(cell).markup("</span></td>");
            }
            self.markup("</tr>\n");
        }
        self.markup("</tbody>\n</table>\n")
    }

    /// A named bar that fills `share` of its track.
    pub fn bar(&mut self, name: &str, share: f64) -> &mut Self {
        let percent = format!("{:.0}%", 100.0 * share);
        self.markup("<div class=\"bar\"><code>").text(name);
        self.markup("</code><span class=\"track\"><span style=\"width:")
            .text(&percent);
        self.markup("\"></span></span><span>")
            .text(&percent)
            .markup("</span></div>\n")
    }

    fn svg(&mut self, figure: &Figure, size: [f64; 2]) -> &mut Self {
        self.text.push_str(&figure_svg(figure, size, FONT_SIZE));
        self
    }

    /// A figure across the page. It is drawn a second time for a phone, where shrinking would leave its
    /// text too small to read.
    pub fn figure(&mut self, figure: &Figure) -> &mut Self {
        self.markup("<figure><div class=\"wide\">")
            .svg(figure, WIDE);
        self.markup("</div><div class=\"narrow\">")
            .svg(figure, NARROW);
        self.markup("</div></figure>\n")
    }

    /// Small figures, two to a row where there is room.
    pub fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) -> &mut Self {
        self.markup("<div class=\"figures\">\n");
        for figure in figures {
            self.markup("<figure>")
                .svg(&figure, HALF)
                .markup("</figure>\n");
        }
        self.markup("</div>\n")
    }

    /// A figure that needs `width` pixels to be read. On a narrower screen it scrolls in its own frame.
    pub fn scrolling_figure(&mut self, figure: &Figure, [width, height]: [f64; 2]) -> &mut Self {
        self.markup("<figure class=\"scrolls\"><div style=\"min-width:");
        self.text(&format!(
            "{:.0}px;max-width:{:.0}px",
            0.8 * width,
            1.2 * width
        ))
        .markup("\">");
        self.svg(figure, [width, height])
            .markup("</div></figure>\n")
    }

    pub fn finish(self) -> String {
        self.text
    }
}
