//! Text as outlines, in the `DejaVu` fonts. Letters are set one after another from left to right, and
//! one that the fonts lack is an empty box.

use std::collections::HashMap;

use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::element::OpenElements;

/// The condensed sans serif is about as wide as Helvetica, for which the figures are laid out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Font {
    Sans,
    SansBold,
    Mono,
    MonoBold,
}

/// One letter, at a font size of 1, with its origin on the baseline and `y` running down.
struct Glyph {
    outline: Option<Path>,
    advance: f32,
}

pub struct Typesetter {
    /// In the order of [`Font`].
    faces: Vec<Face<'static>>,
    glyphs: HashMap<(Font, char), Glyph>,
}

impl Typesetter {
    pub fn new() -> Option<Self> {
        let files = [
            dejavu::sans_condensed::regular(),
            dejavu::sans_condensed::bold(),
            dejavu::sans_mono::regular(),
            dejavu::sans_mono::bold(),
        ];
        let faces = files.into_iter().map(|file| Face::parse(file, 0).ok());
        Some(Self {
            faces: faces.collect::<Option<_>>()?,
            glyphs: HashMap::new(),
        })
    }

    /// The outline of `text`, placed as the innermost element says. `None` if it leaves no ink.
    pub fn outline(&mut self, text: &str, open: &OpenElements) -> Option<Path> {
        let is_mono = open
            .get("font-family")
            .is_some_and(|family| family.contains("monospace"));
        let font = match (is_mono, open.get("font-weight") == Some("bold")) {
            (false, false) => Font::Sans,
            (false, true) => Font::SansBold,
            (true, false) => Font::Mono,
            (true, true) => Font::MonoBold,
        };
        let mut line = PathBuilder::new();
        let mut width = 0.0;
        for letter in text.chars() {
            let glyph = self
                .glyphs
                .entry((font, letter))
                .or_insert_with(|| glyph(&self.faces, font, letter));
            let moved = Transform::from_translate(width, 0.0);
            if let Some(outline) = glyph
                .outline
                .clone()
                .and_then(|outline| outline.transform(moved))
            {
                line.push_path(&outline);
            }
            width += glyph.advance;
        }
        let before_anchor = match open.get("text-anchor") {
            Some("middle") => width / 2.0,
            Some("end") => width,
            _ => 0.0,
        };
        let lowered = open
            .get("dy")
            .and_then(|dy| dy.strip_suffix("em")?.parse().ok());
        let size = open.number("font-size")?;
        let placed = Transform::from_translate(open.number("x")?, open.number("y")?)
            .pre_scale(size, size)
            .pre_translate(-before_anchor, lowered.unwrap_or(0.0));
        line.finish()?.transform(placed)
    }
}

/// A letter from `font`, or else from whichever font has it.
fn glyph(faces: &[Face<'_>], font: Font, letter: char) -> Glyph {
    let wanted = &faces[font as usize];
    let mut candidates = [wanted].into_iter().chain(faces);
    let found = candidates.find_map(|face| Some((face, face.glyph_index(letter)?)));
    let (face, index) = found.unwrap_or((wanted, GlyphId(0)));
    let scale = 1.0 / f32::from(face.units_per_em());
    let mut pen = GlyphPen(PathBuilder::new());
    face.outline_glyph(index, &mut pen);
    Glyph {
        outline: pen
            .0
            .finish()
            .and_then(|outline| outline.transform(Transform::from_scale(scale, -scale))),
        advance: scale * f32::from(face.glyph_hor_advance(index).unwrap_or(0)),
    }
}

struct GlyphPen(PathBuilder);

impl OutlineBuilder for GlyphPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
