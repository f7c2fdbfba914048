//! Pairlab's own SVG as PNG, which looks the same on every machine since the fonts are built in.
//!
//! It paints only what our figures and screenshots are made of: rectangles, circles, paths of
//! straight lines, and text. A general renderer such as resvg is sixty more crates to build.

mod element;
mod encode;
mod shapes;
mod text;

use std::path::Path;

use quick_xml::Reader;
use quick_xml::events::Event;
use tiny_skia::{Color, Pixmap, Transform};

use self::element::OpenElements;
use self::text::Typesetter;
use crate::scenario::{Problem, store};

/// A picture has two pixels for each unit of its SVG, unless it would then have more than this many.
const MOST_PIXELS: f32 = 16e6;

/// The form of a picture's file, which its name's ending chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureFormat {
    Svg,
    Png,
}

impl PictureFormat {
    pub fn of(path: &Path) -> Result<Self, Problem> {
        match path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            _ => Err(Problem::new(
                format!(
                    "pictures are SVG or PNG, but `{}` is neither",
                    path.display()
                ),
                "end the name with .svg or .png",
            )),
        }
    }
}

/// Writes a picture in the form that the ending of `path` asks for.
pub fn write_picture(path: &Path, svg: &str) -> Result<(), Problem> {
    match PictureFormat::of(path)? {
        PictureFormat::Svg => store::write(path, svg),
        PictureFormat::Png => {
            let failed = || {
                Problem::new(
                    format!("cannot paint `{}`", path.display()),
                    "write it as .svg",
                )
            };
            let bytes = painted(svg).and_then(|pixels| encode::png(&pixels).ok());
            store::write(path, bytes.ok_or_else(failed)?)
        }
    }
}

/// `None` if `svg` is not well formed, or has no size.
fn painted(svg: &str) -> Option<Pixmap> {
    let mut reader = Reader::from_str(svg);
    reader.config_mut().expand_empty_elements = true;
    let mut open = OpenElements::default();
    let mut canvas = None;
    let mut typesetter = Typesetter::new()?;
    let mut content = String::new();
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) => {
                open.push(&start)?;
                if canvas.is_none() {
                    canvas = Some(blank_canvas(&mut open)?);
                }
                content.clear();
            }
            Event::Text(text) => content.push_str(&text),
            Event::GeneralRef(name) => {
                content.push_str(quick_xml::escape::resolve_xml_entity(&name)?)
            }
            Event::End(_) => {
                let canvas = canvas.as_mut()?;
                let outline = match open.name() {
                    "style" => {
                        open.add_style_sheet(&content);
                        None
                    }
                    "text" | "tspan" => typesetter.outline(&content, &open),
                    _ => shapes::outline(&open),
                };
                if let Some(outline) = outline {
                    shapes::paint(canvas, &outline, &open);
                }
                content.clear();
                open.pop();
            }
            Event::Eof => return canvas,
            _ => {}
        }
    }
}

/// The canvas for the `<svg>` element that has just been opened, which gets its transform.
fn blank_canvas(open: &mut OpenElements) -> Option<Pixmap> {
    let [left, top, width, height] = element::numbers(open.get("viewBox")?).try_into().ok()?;
    let scale = if 4.0 * width * height <= MOST_PIXELS {
        2.0
    } else {
        1.0
    };
    open.transform_by(Transform::from_scale(scale, scale).pre_translate(-left, -top));
    let mut canvas = Pixmap::new((scale * width) as u32, (scale * height) as u32)?;
    canvas.fill(Color::WHITE);
    Some(canvas)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picture(body: &str) -> Pixmap {
        painted(&format!(
            r#"<svg viewBox="-10 0 100 40" font-size="20">{body}</svg>"#
        ))
        .unwrap()
    }

    /// The colour at a point, in the picture's own units.
    fn colour(picture: &Pixmap, x: u32, y: u32) -> [u8; 3] {
        let pixel = picture.pixel(2 * (x + 10), 2 * y).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    }

    /// The first and the last column that have any ink.
    fn inked(picture: &Pixmap) -> [u32; 2] {
        let has_ink = |&x: &u32| (0..40).any(|y| colour(picture, x, y) != [255; 3]);
        [
            (0..90).find(has_ink).unwrap(),
            (0..90).rfind(has_ink).unwrap(),
        ]
    }

    #[test]
    fn shapes_land_where_the_svg_puts_them() {
        let found = picture(
            r##"<style>path{stroke-width:4}</style>
            <g transform="translate(20 10)" fill="#102030"><rect x="0" y="0" width="5" height="5"/></g>
            <path d="m40 0h10v10h-10zm20 0h10v10h-10z" fill="black" fill-opacity="0.5"/>
            <path d="M0 30L20 30" stroke="#ff0000"/>
            <g visibility="hidden"><circle cx="80" cy="30" r="5"/></g>"##,
        );
        assert_eq!(colour(&found, 22, 12), [16, 32, 48]);
        assert!(
            [45, 65]
                .iter()
                .all(|&x| colour(&found, x, 5)[0].abs_diff(128) <= 1)
        );
        assert_eq!(colour(&found, 10, 31), [255, 0, 0]);
        assert_eq!(
            [colour(&found, 55, 5), colour(&found, 80, 30)],
            [[255; 3]; 2]
        );
    }

    #[test]
    fn text_is_anchored_and_its_entities_are_letters() {
        let at = |anchor: &str, text: &str| {
            inked(&picture(&format!(
                r#"<text x="45" y="25" text-anchor="{anchor}">{text}</text>"#
            )))
        };
        assert!((45..49).contains(&at("start", "HH")[0]));
        assert!((41..45).contains(&at("end", "HH")[1]));
        let [first, last] = at("middle", "&lt;");
        assert!((first + last).abs_diff(90) <= 2 && last - first < 16);
    }
}
