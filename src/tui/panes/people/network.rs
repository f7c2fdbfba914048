//! Networks: sets of three or more people whom present partnerships connect, each drawn as a tree.
//!
//! A partnership that closes a loop is drawn from both its ends, to one letter. A network that is too
//! large for the pane is drawn in part, with `…` where it goes on.

use std::collections::HashMap;

use super::Crowd;
use super::tile::{Tile, TilePacker, TreeNode};
use crate::engine::PersonNumber;
use crate::tui::panes::people_view::{Link, Piece};

/// Up to `most` people in order of their distance from `first`, among those who pass `is_allowed`.
/// Each comes with the index of the one through whom they were reached.
fn breadth_first(
    crowd: &Crowd<'_>,
    first: PersonNumber,
    most: usize,
    is_allowed: impl Fn(PersonNumber) -> bool,
) -> Vec<(PersonNumber, Option<usize>)> {
    let mut found = vec![(first, None)];
    let mut seen = std::collections::HashSet::from([first]);
    let mut next = 0;
    while let Some(&(person, _)) = found.get(next) {
        for partner in crowd.line_list.partners_now(person) {
            if found.len() < most && is_allowed(partner) && seen.insert(partner) {
                found.push((partner, Some(next)));
            }
        }
        next += 1;
    }
    found
}

/// The tree of the `most` people nearest to `centre`. Its root is as far from the centre as any, so
/// that its top row is a long path.
fn tree(crowd: &Crowd<'_>, centre: PersonNumber, most: usize) -> Vec<TreeNode> {
    let near = breadth_first(crowd, centre, most, |_| true);
    let root = near.last().map_or(centre, |(person, _)| *person);
    let near: HashMap<_, _> = near.into_iter().collect();
    let members = breadth_first(crowd, root, most, |person| near.contains_key(&person));
    let index_of: HashMap<PersonNumber, usize> =
        members.iter().map(|(person, _)| *person).zip(0..).collect();
    let node = |piece, parent| TreeNode {
        piece,
        suffix: String::new(),
        parent,
        weight: 0,
    };
    let mut nodes = Vec::new();
    for &(person, parent) in &members {
        let parent = parent.map(|parent| (parent, crowd.link(person, members[parent].0)));
        nodes.push(node(Piece::Person(crowd.mark(person)), parent));
    }
    let mut letters = ('a'..='z').cycle();
    for (index, &(person, parent)) in members.iter().enumerate() {
        let mut goes_on = false;
        for partner in crowd.line_list.partners_now(person) {
            match index_of.get(&partner) {
                None => goes_on = true,
                Some(&other) if other < index && Some(other) != parent => {
                    let letter = Piece::Text(letters.next().into_iter().collect());
                    let link = crowd.link(person, partner);
                    nodes.extend([index, other].map(|end| node(letter.clone(), Some((end, link)))));
                }
                Some(_) => {}
            }
        }
        nodes
            .extend(goes_on.then(|| node(Piece::Text("…".into()), Some((index, Link::default())))));
    }
    for index in (0..nodes.len()).rev() {
        if let Some((parent, _)) = nodes[index].parent {
            nodes[parent].weight = nodes[parent].weight.max(nodes[index].weight + 1);
        }
    }
    nodes
}

/// As much of the network as fits in `size`. A part is centred on the selected person, if it has them.
fn tile(crowd: &Crowd<'_>, members: &[PersonNumber], size: [usize; 2]) -> Option<Tile> {
    let mut most = members.len().min(size[0] * size[1] / 3);
    while most > 0 {
        let selected = crowd
            .selected_among(members)
            .filter(|_| most < members.len());
        let nodes = tree(crowd, selected.unwrap_or(members[0]), most);
        if let Some(tile) = Tile::of(&nodes, size) {
            return Some(tile);
        }
        most = most * 4 / 5;
    }
    None
}

/// Packs the `networks` in order until one has no room. Also returns how many were drawn.
pub fn pack(
    crowd: &Crowd<'_>,
    networks: &[Vec<PersonNumber>],
    size: [usize; 2],
) -> (TilePacker, usize) {
    let packed = |order: &[&Vec<PersonNumber>], spacing: usize| {
        let mut packer = TilePacker::new(size, spacing);
        let is_added = |members: &&&Vec<PersonNumber>| {
            tile(crowd, members, size).is_some_and(|tile| packer.add(&tile))
        };
        let drawn = order.iter().take_while(is_added).count();
        (packer, drawn)
    };
    let mut order: Vec<_> = networks.iter().collect();
    let (packer, drawn) = packed(&order, 1);
    if drawn == networks.len() {
        return (packer, drawn);
    }
    let (packer, drawn) = packed(&order, 0);
    match order
        .iter()
        .position(|members| crowd.selected_among(members).is_some())
    {
        Some(selected) if selected >= drawn => {
            order[..=selected].rotate_right(1);
            packed(&order, 0)
        }
        _ => (packer, drawn),
    }
}
