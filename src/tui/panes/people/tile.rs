//! Trees of people laid out in cells, and packed side by side into a pane.
//!
//! A tree grows to the right. A node's first child is in its own row, and the others hang below from
//! an upright line, each as high as there is room for. No two lines ever cross.

use std::cmp::Reverse;

use crate::tui::panes::people_view::{Joint, JointPlace, Link, Piece};
use crate::tui::state::Cursor;

/// The empty columns between two tiles.
const GAP: usize = 2;

/// A node of a tree to be laid out. In a list of them the root is first, and a parent is before its
/// children.
pub struct TreeNode {
    /// A person, or one character that stands for someone drawn elsewhere or not at all.
    pub piece: Piece,
    /// ASCII text that follows the piece.
    pub suffix: String,
    /// The index of its parent, and the link to it.
    pub parent: Option<(usize, Link)>,
    /// Children are drawn from the greatest weight down.
    pub weight: usize,
}

/// One tree, laid out.
pub struct Tile {
    pieces: Vec<(Cursor, Piece)>,
    /// For each column, the first row below all that is in it.
    depths: Vec<usize>,
}

/// A tree's nodes, with what laying it out needs to know of each.
struct MeasuredTree<'a> {
    nodes: &'a [TreeNode],
    children: Vec<Vec<(usize, Link)>>,
    /// The columns that each node takes with all that follows it.
    widths: Vec<usize>,
}

impl Tile {
    /// `None` if the tree does not fit in so many rows and columns.
    pub fn of(nodes: &[TreeNode], [rows, columns]: [usize; 2]) -> Option<Self> {
        let mut children = vec![Vec::new(); nodes.len()];
        let mut widths = vec![0; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            let own: &mut Vec<(usize, Link)> = &mut children[index];
            own.sort_by_key(|&(child, _)| (Reverse(nodes[child].weight), child));
            let widest = own
                .iter()
                .map(|&(child, _)| widths[child])
                .max()
                .unwrap_or(0);
            // One child needs a link, and several a joint as well.
            widths[index] = 1 + node.suffix.len() + own.len().min(2) + widest;
            if let Some((parent, link)) = node.parent {
                children[parent].push((index, link));
            }
        }
        let width = *widths.first().filter(|&&width| width <= columns)?;
        let mut tile = Self {
            pieces: Vec::new(),
            depths: vec![0; width],
        };
        tile.place(
            &MeasuredTree {
                nodes,
                children,
                widths,
            },
            0,
            [0, 0],
        );
        (tile.height() <= rows).then_some(tile)
    }

    fn height(&self) -> usize {
        self.depths.iter().copied().max().unwrap_or(0)
    }

    fn put(&mut self, [row, column]: Cursor, width: usize, piece: Piece) {
        for depth in &mut self.depths[column..column + width] {
            *depth = (*depth).max(row + 1);
        }
        self.pieces.push(([row, column], piece));
    }

    fn place(&mut self, tree: &MeasuredTree<'_>, index: usize, [row, column]: Cursor) {
        let node = &tree.nodes[index];
        self.put([row, column], 1, node.piece.clone());
        if !node.suffix.is_empty() {
            self.put(
                [row, column + 1],
                node.suffix.len(),
                Piece::Text(node.suffix.clone()),
            );
        }
        let children = &tree.children[index];
        let joint_column = column + 1 + node.suffix.len();
        let link_column = joint_column + usize::from(children.len() > 1);
        let mut next_row = row;
        for (order, &(child, link)) in children.iter().enumerate() {
            // A free column is kept after each branch, so that it does not run into another.
            let end = (link_column + 2 + tree.widths[child]).min(self.depths.len());
            let child_row = match order {
                0 => row,
                _ => self.depths[joint_column..end]
                    .iter()
                    .copied()
                    .fold(next_row, usize::max),
            };
            if children.len() > 1 {
                let chain_goes_down = children[order + 1..]
                    .iter()
                    .any(|(_, link)| link.is_in_chain);
                for between in next_row..child_row {
                    let joint = Joint {
                        place: JointPlace::BetweenLinks,
                        chain_leaves: false,
                        chain_goes_down: chain_goes_down || link.is_in_chain,
                    };
                    self.put([between, joint_column], 1, Piece::Joint(joint));
                }
                let place = match order {
                    0 => JointPlace::FirstLink,
                    _ if order + 1 == children.len() => JointPlace::LastLink,
                    _ => JointPlace::MiddleLink,
                };
                let joint = Joint {
                    place,
                    chain_leaves: link.is_in_chain,
                    chain_goes_down,
                };
                self.put([child_row, joint_column], 1, Piece::Joint(joint));
            }
            self.put([child_row, link_column], 1, Piece::Link(link));
            self.place(tree, child, [child_row, link_column + 1]);
            next_row = child_row + 1;
        }
    }
}

/// An area that is being filled with tiles, each as high and then as far left as it will go.
pub struct TilePacker {
    pub pieces: Vec<(Cursor, Piece)>,
    rows: usize,
    /// The empty rows between two tiles.
    spacing: usize,
    /// For each column, the first row that is free.
    free_from: Vec<usize>,
}

impl TilePacker {
    pub fn new([rows, columns]: [usize; 2], spacing: usize) -> Self {
        Self {
            pieces: Vec::new(),
            rows,
            spacing,
            free_from: vec![0; columns + GAP],
        }
    }

    /// Returns `false`, and adds nothing, if the tile has no room.
    pub fn add(&mut self, tile: &Tile) -> bool {
        let width = tile.depths.len() + GAP;
        let tops = self
            .free_from
            .windows(width)
            .map(|free| free.iter().copied().max().unwrap_or(0));
        let best = tops.zip(0..).min();
        let Some((top, left)) = best.filter(|(top, _)| top + tile.height() <= self.rows) else {
            return false;
        };
        self.free_from[left..left + width].fill(top + tile.height() + self.spacing);
        let moved =
            |([row, column], piece): &(Cursor, Piece)| ([top + row, left + column], piece.clone());
        self.pieces.extend(tile.pieces.iter().map(moved));
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;

    proptest! {
        /// Follows the lines as an eye would: left from a node along its link, and up any joints.
        #[test]
        fn the_line_from_each_node_leads_to_its_parent(choices in prop::collection::vec(any::<Index>(), 0..25)) {
            let parents: Vec<usize> = choices.iter().zip(1..).map(|(choice, count)| choice.index(count)).collect();
            let name = |index: usize| char::from(b'a' + index as u8).to_string();
            let nodes: Vec<TreeNode> = (0..=parents.len()).map(|index| TreeNode {
                piece: Piece::Text(name(index)),
                suffix: String::new(),
                parent: index.checked_sub(1).map(|before| (parents[before], Link::default())),
                weight: index % 3,
            }).collect();
            let tile = Tile::of(&nodes, [100, 100]).unwrap();
            let cells: HashMap<Cursor, Piece> = tile.pieces.iter().cloned().collect();
            prop_assert_eq!(cells.len(), tile.pieces.len());
            let holds = |at: &Cursor, index: usize| matches!(&cells[at], Piece::Text(text) if *text == name(index));
            for (child, &parent) in (1..).zip(&parents) {
                let [mut row, mut column] = *cells.keys().find(|at| holds(at, child)).unwrap();
                prop_assert!(matches!(cells[&[row, column - 1]], Piece::Link(_)));
                column -= 2;
                while let Piece::Joint(joint) = cells[&[row, column]] {
                    if joint.place == JointPlace::FirstLink { column -= 1 } else { row -= 1 }
                }
                prop_assert!(holds(&[row, column], parent));
            }
        }
    }
}
