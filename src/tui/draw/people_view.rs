//! A pane of people: their marks, the links between them, and a legend or a story below.
//!
//! As in a pedigree, men are squares and women circles, and a filled mark is someone infected.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_bottom, take_top};
use crate::export::LineRole;
use crate::model::Sex;
use crate::tui::panes::people_view::{
    FOOTER_ROWS, Health, Joint, JointPlace, Link, PeopleView, Piece,
};
use crate::tui::state::ClickableGrid;
use crate::tui::theme::{GlyphSet, Theme};

/// The first of two characters if the font can be trusted to have it, and otherwise the second.
fn either([fancy, plain]: [char; 2], theme: Theme) -> char {
    if theme.glyphs == GlyphSet::Braille {
        fancy
    } else {
        plain
    }
}

fn person_look(sex: Sex, health: Health, theme: Theme) -> (char, Style) {
    let (symbols, style) = match (health, sex) {
        (Health::Uninfected, Sex::Male) => (['□', 'm'], theme.role_style(LineRole::Ensemble)),
        (Health::Uninfected, Sex::Female) => (['○', 'w'], theme.role_style(LineRole::Ensemble)),
        (Health::Infected, Sex::Male) => (['■', '#'], theme.role_style(LineRole::Main)),
        (Health::Infected, Sex::Female) => (['●', '@'], theme.role_style(LineRole::Main)),
        (Health::NewlyInfected, _) => (['★', '*'], theme.alarm()),
        (Health::Immune, _) => (['◇', '%'], theme.role_style(LineRole::MeanField)),
    };
    (either(symbols, theme), style)
}

/// How a link is drawn. This is the only place that decides it.
fn link_look(link: Link, theme: Theme) -> (char, Style) {
    if link.is_in_chain {
        ('━', theme.accent())
    } else if link.is_risky {
        (Link::LINES[link.kind], theme.role_style(LineRole::Main))
    } else {
        (Link::LINES[link.kind], theme.faint())
    }
}

fn joint_look(joint: Joint, theme: Theme) -> (char, Style) {
    let [plain, chain_leaves, chain_goes_down] = match joint.place {
        JointPlace::FirstLink => ['┬', '┯', '┱'],
        JointPlace::BetweenLinks => ['│', '┃', '┃'],
        JointPlace::MiddleLink => ['├', '┡', '┠'],
        JointPlace::LastLink => ['└', '┗', '┗'],
    };
    if joint.chain_leaves {
        (chain_leaves, theme.accent())
    } else if joint.chain_goes_down {
        (chain_goes_down, theme.accent())
    } else {
        (plain, theme.faint())
    }
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, view: &PeopleView) -> ClickableGrid {
    let theme = canvas.theme;
    let mut footer = take_bottom(&mut area, FOOTER_ROWS);
    for ([row, column], piece) in &view.pieces {
        let rest = Rect::new(area.x + *column as u16, area.y + *row as u16, area.width, 1)
            .intersection(area);
        let (symbol, style) = match piece {
            _ if rest.is_empty() => continue,
            Piece::Text(text) => {
                canvas.left(rest, text, theme.faint());
                continue;
            }
            Piece::Person(mark) if Some(mark.who) == view.selected => (
                person_look(mark.sex, mark.health, theme).0,
                theme.accent().reversed(),
            ),
            Piece::Person(mark) => person_look(mark.sex, mark.health, theme),
            Piece::Link(link) => link_look(*link, theme),
            Piece::Joint(joint) => joint_look(*joint, theme),
        };
        canvas.put(rest.x, rest.y, symbol, style);
    }
    if view.selected.is_some() {
        canvas.paragraph(footer, &view.footer, theme.accent());
    } else {
        legend(canvas, take_top(&mut footer, 1), view);
        canvas.left(footer, &view.footer, theme.faint());
    }
    ClickableGrid {
        area,
        rows: 0..area.height.into(),
        columns: 0..area.width.into(),
    }
}

fn legend(canvas: &mut Canvas, mut row: Rect, view: &PeopleView) {
    let theme = canvas.theme;
    let has_immune = view
        .pieces
        .iter()
        .any(|(_, piece)| matches!(piece, Piece::Person(mark) if mark.health == Health::Immune));
    let keys = [
        (Sex::Male, Health::Uninfected, "man, ".to_string()),
        (
            Sex::Female,
            Health::Uninfected,
            format!("woman: {}   ", view.uninfected),
        ),
        (Sex::Male, Health::Infected, String::new()),
        (Sex::Female, Health::Infected, "infected   ".into()),
        (
            Sex::Female,
            Health::NewlyInfected,
            "just infected   ".into(),
        ),
        (Sex::Female, Health::Immune, "immune".into()),
    ];
    for (sex, health, words) in keys {
        if health != Health::Immune || has_immune {
            let (symbol, style) = person_look(sex, health, theme);
            row = canvas.left(row, &symbol.to_string(), style);
            row = canvas.left(row, &format!(" {words}"), theme.faint());
        }
    }
}
