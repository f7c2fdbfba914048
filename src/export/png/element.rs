//! The SVG elements that are open at one point of the text, and the attributes that they pass down.

use quick_xml::events::BytesStart;
use tiny_skia::Transform;

type Attributes = Vec<(String, String)>;

struct Element {
    name: String,
    attributes: Attributes,
    /// From its units to pixels.
    transform: Transform,
}

#[derive(Default)]
pub struct OpenElements {
    /// The outermost comes first.
    elements: Vec<Element>,
    /// The attributes that a style sheet gives to every element of some name.
    styles: Vec<(String, Attributes)>,
}

/// The numbers of a list such as `9 4` or `1,2`.
pub fn numbers(text: &str) -> Vec<f32> {
    text.split([' ', ','])
        .filter_map(|part| part.parse().ok())
        .collect()
}

fn transform(text: &str) -> Option<Transform> {
    let (name, arguments) = text.strip_suffix(')')?.split_once('(')?;
    match (name, &numbers(arguments)[..]) {
        ("translate", &[x, y]) => Some(Transform::from_translate(x, y)),
        ("rotate", &[degrees, x, y]) => Some(Transform::from_rotate_at(degrees, x, y)),
        _ => None,
    }
}

impl OpenElements {
    /// `None` if the element is not well formed, or has a transform that we do not write.
    pub fn push(&mut self, start: &BytesStart<'_>) -> Option<()> {
        let name: String = start.name().into_inner().into();
        let styled = self.styles.iter().filter(|(selector, _)| *selector == name);
        let mut attributes: Attributes = styled
            .flat_map(|(_, attributes)| attributes.clone())
            .collect();
        let mut own_transform = Transform::identity();
        for attribute in start.attributes() {
            let attribute = attribute.ok()?;
            match attribute.key.into_inner() {
                "transform" => own_transform = transform(&attribute.value)?,
                key => attributes.push((key.into(), attribute.value.into())),
            }
        }
        let transform = self.transform().pre_concat(own_transform);
        self.elements.push(Element {
            name,
            attributes,
            transform,
        });
        Some(())
    }

    pub fn pop(&mut self) {
        self.elements.pop();
    }

    /// Takes rules of the form `name{key:value;key:value}`.
    pub fn add_style_sheet(&mut self, sheet: &str) {
        for (selector, body) in sheet.split('}').filter_map(|rule| rule.split_once('{')) {
            let pairs = body.split(';').filter_map(|pair| pair.split_once(':'));
            let attributes = pairs.map(|(key, value)| (key.trim().into(), value.trim().into()));
            self.styles
                .push((selector.trim().into(), attributes.collect()));
        }
    }

    /// The name of the innermost element.
    pub fn name(&self) -> &str {
        self.elements.last().map_or("", |element| &element.name)
    }

    pub fn transform(&self) -> Transform {
        self.elements
            .last()
            .map(|element| element.transform)
            .unwrap_or_default()
    }

    pub fn transform_by(&mut self, transform: Transform) {
        if let Some(element) = self.elements.last_mut() {
            element.transform = element.transform.pre_concat(transform);
        }
    }

    /// The attribute of the innermost element that has it.
    pub fn get(&self, key: &str) -> Option<&str> {
        let mut attributes = self
            .elements
            .iter()
            .rev()
            .flat_map(|element| &element.attributes);
        attributes
            .find(|(own, _)| own == key)
            .map(|(_, value)| value.as_str())
    }

    pub fn number(&self, key: &str) -> Option<f32> {
        self.get(key)?.parse().ok()
    }
}
