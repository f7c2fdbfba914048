//! The transmission tree: each case is a mark, to the right of the case that caused it.
//!
//! A pane has room for about a hundred cases. It shows the earliest in the largest trees, or else in
//! the tree of the selected case, with the chain that leads to it. The rest are counted, as `+12` after the drawn case that they come from.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use super::Crowd;
use super::tile::{Tile, TilePacker, TreeNode};
use crate::analysis::Case;
use crate::text::{compact, count};
use crate::tui::panes::people_view::{Health, Link, PeopleView, PersonMark, Piece, STEPS};
use crate::tui::state::SelectedPerson;

/// More trees than this would each be too small to follow.
const MOST_TREES: usize = 8;

/// A run's cases as a forest. Cases are given by their indices, which are in order of time.
struct Forest<'a> {
    crowd: &'a Crowd<'a>,
    cases: &'a [Case],
    /// For each case, how many cases came from it at any remove, counting itself.
    sizes: Vec<usize>,
    /// The selected case, its infector's case, and so on back to a first case.
    chain: Vec<usize>,
}

impl<'a> Forest<'a> {
    fn of(crowd: &'a Crowd<'a>) -> Self {
        let cases = &crowd.line_list.cases[..];
        let mut forest = Self {
            crowd,
            cases,
            sizes: vec![1; cases.len()],
            chain: Vec::new(),
        };
        for case in (0..cases.len()).rev() {
            if let Some(parent) = forest.parent(case) {
                forest.sizes[parent] += forest.sizes[case];
            }
        }
        let selected = crowd.selected.and_then(|selected| selected.case);
        forest.chain = std::iter::successors(selected, |&case| forest.parent(case)).collect();
        forest
    }

    fn parent(&self, case: usize) -> Option<usize> {
        self.cases[case].source.map(|source| source.parent)
    }

    /// The cases that `parent` caused, those with most descendants first. For `None`, the first
    /// cases that caused any.
    fn children(&self, parent: Option<usize>) -> Vec<usize> {
        let is_child = |&case: &usize| {
            self.parent(case) == parent && (parent.is_some() || self.sizes[case] > 1)
        };
        let mut children: Vec<usize> = (0..self.cases.len()).filter(is_child).collect();
        children.sort_by_key(|&case| Reverse(self.sizes[case]));
        children
    }

    /// The first cases of the trees that are drawn.
    fn roots(&self) -> Vec<usize> {
        match self.chain.last() {
            Some(&root) => vec![root],
            None => self.children(None).into_iter().take(MOST_TREES).collect(),
        }
    }

    fn who(&self, case: usize) -> SelectedPerson {
        SelectedPerson {
            person: self.cases[case].person,
            case: Some(case),
        }
    }

    fn node(&self, case: usize, parent: Option<usize>, undrawn: usize) -> TreeNode {
        let now = self.crowd.mark(self.cases[case].person);
        let health = if self.cases[case].ended.is_some() {
            Health::Uninfected
        } else if now.health == Health::NewlyInfected {
            now.health
        } else {
            Health::Infected
        };
        let link = Link {
            is_risky: false,
            is_in_chain: self.chain.contains(&case),
            kind: 0,
        };
        TreeNode {
            piece: Piece::Person(PersonMark {
                who: self.who(case),
                health,
                ..now
            }),
            suffix: if undrawn > 0 {
                format!("+{}", compact(undrawn as f64, 4))
            } else {
                String::new()
            },
            parent: parent.map(|parent| (parent, link)),
            weight: self.sizes[case],
        }
    }

    /// The trees of the `drawn` cases, packed into `size`. `None` if they do not fit.
    fn packed(&self, drawn: &BTreeSet<usize>, size: [usize; 2]) -> Option<TilePacker> {
        let mut undrawn: HashMap<usize, usize> = drawn
            .iter()
            .map(|&case| (case, self.sizes[case] - 1))
            .collect();
        for &case in drawn {
            if let Some(count) = self
                .parent(case)
                .and_then(|parent| undrawn.get_mut(&parent))
            {
                *count -= self.sizes[case];
            }
        }
        let mut trees: Vec<Vec<TreeNode>> = Vec::new();
        // The tree that each case is in, and its index there.
        let mut places: HashMap<usize, [usize; 2]> = HashMap::new();
        for &case in drawn {
            let (tree, parent) = match self.parent(case).map(|parent| places.get(&parent)) {
                Some(Some(&[tree, index])) => (tree, Some(index)),
                Some(None) => {
                    trees.push(vec![TreeNode {
                        piece: Piece::Text("…".into()),
                        suffix: String::new(),
                        parent: None,
                        weight: 0,
                    }]);
                    (trees.len() - 1, Some(0))
                }
                None => {
                    trees.push(Vec::new());
                    (trees.len() - 1, None)
                }
            };
            places.insert(case, [tree, trees[tree].len()]);
            trees[tree].push(self.node(case, parent, undrawn[&case]));
        }
        let mut packer = TilePacker::new(size, 1);
        let all_fit = trees
            .iter()
            .all(|nodes| Tile::of(nodes, size).is_some_and(|tile| packer.add(&tile)));
        all_fit.then_some(packer)
    }

    /// As many cases as fit in `size`: first the end of the selected chain, then the earliest.
    fn fitted(&self, size: [usize; 2]) -> Option<TilePacker> {
        let fewer = |most: usize| {
            std::iter::successors(Some(most), |&most| (most > 0).then_some(most * 7 / 8))
        };
        let mut chains = fewer(self.chain.len().min(size[1] / 2)).map(|length| {
            self.chain[..length]
                .iter()
                .copied()
                .collect::<BTreeSet<_>>()
        });
        let chain = chains.find(|chain| self.packed(chain, size).is_some())?;
        let mut is_wanted = vec![false; self.cases.len()];
        for root in self.roots() {
            is_wanted[root] = true;
        }
        let transmissions = (0..self.cases.len()).filter_map(|case| {
            let parent = self.parent(case).filter(|&parent| is_wanted[parent])?;
            is_wanted[case] = true;
            Some([parent, case])
        });
        let earliest: Vec<[usize; 2]> = transmissions.take(size[0] * size[1] / 6).collect();
        fewer(earliest.len()).find_map(|most| {
            let mut drawn = chain.clone();
            drawn.extend(earliest[..most].as_flattened());
            self.packed(&drawn, size)
        })
    }

    /// The infector of `case`, the first whom it infected, and the cases before and after it among
    /// its infector's.
    fn neighbours(&self, case: usize) -> [Option<usize>; 4] {
        let siblings = self.children(self.parent(case));
        let place = siblings
            .iter()
            .position(|&sibling| sibling == case)
            .unwrap_or(0);
        let sibling = |place: usize| siblings.get(place).copied();
        [
            self.parent(case),
            self.children(Some(case)).first().copied(),
            sibling(place.wrapping_sub(1)),
            sibling(place + 1),
        ]
    }
}

pub fn view(crowd: &Crowd<'_>, size: [usize; 2]) -> PeopleView {
    let forest = Forest::of(crowd);
    let mut view = PeopleView {
        title: format!(
            "who infected whom: {} cases",
            count(forest.cases.len() as f64)
        ),
        pieces: forest
            .fitted(size)
            .map(|packer| packer.pieces)
            .unwrap_or_default(),
        selected: crowd.selected,
        uninfected: "over it",
        footer: "Each infected those to their right. +3 counts later cases that are not drawn."
            .into(),
        neighbours: [None; 4],
    };
    let trees = forest.children(None).len();
    if let Some(&root) = forest.chain.last() {
        view.title = format!(
            "{}, {} of them in this tree",
            view.title,
            count(forest.sizes[root] as f64)
        );
    } else if trees > MOST_TREES {
        view.title = format!("{}; the largest {MOST_TREES} of {trees} trees", view.title);
    }
    if forest.cases.iter().all(|case| case.source.is_none()) {
        view.footer = "Nobody has passed the infection on yet.".into();
    }
    view.neighbours = match forest.chain.first() {
        Some(&case) => forest.neighbours(case).map(|case| Some(forest.who(case?))),
        None => STEPS.map(|_| view.nearest_to([0, 0])),
    };
    view
}
