//! A three-way merge of RON: the change from one text to another, made to a third that a user wrote.
//!
//! `old` and `new` come from the scenario writer, so they differ only where the scenario does. `own` is
//! the user's way of saying what `old` says. Where it has the same shape as they do, the merge goes
//! inside; elsewhere it replaces the whole value. The merge knows nothing of what values mean, so its
//! caller must check the result.

use std::collections::{HashMap, VecDeque};

use super::document::{Container, ItemText, RonDocument, ValueText};
use super::node::{Node, Value};

/// The fields that say which item of a list this is: a group, a couple, a timeline entry or a datum.
const IDENTIFYING_KEYS: [&str; 5] = ["name", "between", "at", "time", "observable"];

/// What a merge does with a number that the writer no longer gives, because it is at its default.
#[derive(Clone, Copy, PartialEq)]
pub enum DroppedNumber {
    /// Writes 0 in its place, so that its field and comment stay. That is right only if 0 is the default.
    Zero,
    Remove,
}

/// `own`, with the change from `old` to `new` made to it. `None` if any of them is not RON.
pub fn merged(own: &str, old: &str, new: &str, dropped: DroppedNumber) -> Option<String> {
    let [own_root, old_root, new_root] = [own, old, new].map(|text| Node::parse_file(text).ok());
    let (own_root, old_root, new_root) = (own_root?, old_root?, new_root?);
    let mut document = RonDocument::new(own, &own_root)?;
    let (ValueText::Container(own_fields), ValueText::Container(new_fields)) =
        (&mut document.root, &RonDocument::new(new, &new_root)?.root)
    else {
        return None;
    };
    let newline = if own.contains("\r\n") { "\r\n" } else { "\n" };
    Merge { newline, dropped }.fields(own_fields, Some(&old_root), new_fields);
    Some(document.to_string())
}

/// A merge into one user's text.
struct Merge {
    /// How lines end in the user's text.
    newline: &'static str,
    dropped: DroppedNumber,
}

impl Merge {
    /// `old` is `None` where the writer left the value out, as it does at a default.
    fn item<'a>(&self, own: &mut ItemText<'a>, old: Option<&Node>, new: &ItemText<'a>) {
        if old == Some(new.node) {
            return;
        }
        if have_one_shape(own.node, new.node)
            && old.is_none_or(|old| have_one_shape(old, new.node))
            && let (ValueText::Container(own_items), ValueText::Container(new_items)) =
                (&mut own.value, &new.value)
        {
            if !matches!(new.node.value, Value::List(_)) {
                return self.fields(own_items, old, new_items);
            }
            let old_items: Vec<&Node> = children(old).map(|(_, node)| node).collect();
            if self.list(own_items, &old_items, new_items).is_some() {
                return;
            }
        }
        own.value = new.value_at(own.indent, self.newline);
    }

    /// Merges named fields, or the entries of a map. A new one goes after the field that the writer
    /// puts before it, or else at the end.
    fn fields<'a>(&self, own: &mut Container<'a>, old: Option<&Node>, new: &Container<'a>) {
        let position =
            |own: &Container<'_>, key: &str| own.items.iter().position(|item| item.key == key);
        let mut old: HashMap<&str, &Node> = children(old).collect();
        let mut previous = None;
        for field in &new.items {
            let old_value = old.remove(field.key);
            if let Some(index) = position(own, field.key) {
                self.item(&mut own.items[index], old_value, field);
                previous = Some(index);
            } else if old_value != Some(field.node) {
                let index = previous.map_or(own.items.len(), |previous| previous + 1);
                own.insert(index, field, self.newline);
                previous = Some(index);
            }
        }
        // What is left of `old` is what `new` no longer has.
        for index in (0..own.items.len()).rev() {
            let item = &mut own.items[index];
            if let Some(old_value) = old.get(item.key) {
                if self.dropped == DroppedNumber::Zero && holds_only_numbers(old_value) {
                    write_zeros(item, old_value);
                } else {
                    own.remove(index);
                }
            }
        }
    }

    /// Merges the items of a list. Returns `None`, and changes nothing, if the user's items cannot be
    /// matched with the old ones.
    fn list<'a>(&self, own: &mut Container<'a>, old: &[&Node], new: &Container<'a>) -> Option<()> {
        let own_nodes: Vec<&Node> = own.items.iter().map(|item| item.node).collect();
        let new_nodes: Vec<&Node> = new.items.iter().map(|item| item.node).collect();
        if new_nodes.iter().all(|node| identity(node).is_empty()) {
            // Numbers and rows of numbers are known only by their places.
            if own_nodes.len() != old.len() || old.len() != new_nodes.len() {
                return None;
            }
            for ((own, old), new) in own.items.iter_mut().zip(old).zip(&new.items) {
                self.item(own, Some(old), new);
            }
            return Some(());
        }
        let mut own_of_old: Vec<usize> = counterparts(old, &own_nodes, &[identity])
            .into_iter()
            .collect::<Option<_>>()?;
        let old_of_new = counterparts(&new_nodes, old, &[Node::to_string, identity]);
        follow_order(own, &mut own_of_old, old, &old_of_new);

        let mut is_removed = vec![false; own_nodes.len()];
        own_of_old
            .iter()
            .for_each(|&index| is_removed[index] = true);
        // By the index of the user's item that they go before.
        let mut insertions = vec![Vec::new(); own_nodes.len() + 1];
        let mut next = 0;
        for (item, old_index) in new.items.iter().zip(old_of_new) {
            if let Some(old_index) = old_index {
                let index = own_of_old[old_index];
                self.item(&mut own.items[index], Some(old[old_index]), item);
                is_removed[index] = false;
                next = index + 1;
            } else {
                insertions[next].push(item);
            }
        }
        // From the end backwards, so that the indices still to be used do not shift.
        for (index, items) in insertions.iter().enumerate().rev() {
            for (offset, item) in items.iter().enumerate() {
                own.insert_alike(index + offset, item, self.newline);
            }
            if is_removed.get(index) == Some(&true) {
                own.remove(index + items.len());
            }
        }
        Some(())
    }
}

/// Puts the user's items that share an identity, such as two cues at one time, in their new order.
/// `own_of_old` is kept up to date. The order of other items means nothing, and is left as it is.
fn follow_order(
    own: &mut Container<'_>,
    own_of_old: &mut [usize],
    old: &[&Node],
    old_of_new: &[Option<usize>],
) {
    let mut alike: HashMap<String, Vec<usize>> = HashMap::new();
    for &item in old_of_new.iter().flatten() {
        alike.entry(identity(old[item])).or_default().push(item);
    }
    for items in alike.values().filter(|items| !items.is_sorted()) {
        for (place, &item) in items.iter().enumerate() {
            let rest = items[place..].iter().copied();
            let earliest = rest.min_by_key(|&other| own_of_old[other]).unwrap_or(item);
            own.swap(own_of_old[item], own_of_old[earliest]);
            own_of_old.swap(item, earliest);
        }
    }
}

/// Whether `node` is a number, or an unnamed set of fields that hold nothing else.
fn holds_only_numbers(node: &Node) -> bool {
    if let Value::Fields(name, fields) = &node.value {
        return name.is_empty() && fields.iter().all(|field| holds_only_numbers(&field.node));
    }
    matches!(node.value, Value::Number(_))
}

/// Writes 0 for each value of `own` that `old` has too.
fn write_zeros(own: &mut ItemText<'_>, old: &Node) {
    if let ValueText::Container(fields) = &mut own.value
        && have_one_shape(own.node, old)
    {
        for field in &mut fields.items {
            if let Some((_, old_value)) = old.children().find(|(key, _)| *key == field.key) {
                write_zeros(field, old_value);
            }
        }
    } else {
        own.value = ValueText::Whole("0".into());
    }
}

fn children(node: Option<&Node>) -> impl Iterator<Item = (&str, &Node)> {
    node.into_iter().flat_map(Node::children)
}

/// Whether both are lists, or both maps, or both sets of fields with the same name.
fn have_one_shape(a: &Node, b: &Node) -> bool {
    match (&a.value, &b.value) {
        (Value::Fields(a, _), Value::Fields(b, _)) => a == b,
        (a, b) => matches!(
            (a, b),
            (Value::List(_), Value::List(_)) | (Value::Map(_), Value::Map(_))
        ),
    }
}

/// The values of an item's [`IDENTIFYING_KEYS`] as text, which is empty if it has none.
fn identity(item: &Node) -> String {
    let value = |key: &str| item.children().find(|(own, _)| *own == key);
    let values = IDENTIFYING_KEYS.into_iter().filter_map(value);
    values.map(|(_, node)| node.to_string() + ",").collect()
}

/// For each of `wanted`, the index of its counterpart in `among`. Each of `keys` is tried in turn on
/// the items that are still unmatched, and items with equal keys are matched in order.
fn counterparts(
    wanted: &[&Node],
    among: &[&Node],
    keys: &[fn(&Node) -> String],
) -> Vec<Option<usize>> {
    let mut found = vec![None; wanted.len()];
    let mut is_taken = vec![false; among.len()];
    for key in keys {
        let mut free: HashMap<String, VecDeque<usize>> = HashMap::new();
        for index in (0..among.len()).filter(|&index| !is_taken[index]) {
            free.entry(key(among[index])).or_default().push_back(index);
        }
        for (node, counterpart) in wanted.iter().zip(&mut found) {
            if counterpart.is_none()
                && let Some(index) = free.get_mut(&key(node)).and_then(VecDeque::pop_front)
            {
                *counterpart = Some(index);
                is_taken[index] = true;
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::DroppedNumber;

    fn merged(own: &str, old: &str, new: &str) -> Option<String> {
        super::merged(own, old, new, DroppedNumber::Remove)
    }

    #[test]
    fn fields_come_and_go_in_the_files_own_style() {
        for (own, old, new, expected) in [
            (
                "(a: 1 /* one */)",
                "a: 1",
                "a: 1, b: 2",
                "(a: 1, b: 2 /* one */)",
            ),
            (
                "(\n\ta: 1 // one\n)",
                "a: 1",
                "a: 1, b: 2",
                "(\n\ta: 1, // one\n\tb: 2\n)",
            ),
            (
                "a: 1,\r\nc: 3,\r\n",
                "a: 1, c: 3",
                "a: 1, b: [\n 2], c: 3",
                "a: 1,\r\nb: [\r\n 2],\r\nc: 3,\r\n",
            ),
            ("(a: 1, b: 2)", "a: 1, b: 2", "a: 1", "(a: 1)"),
            ("(a: 1, b: 2)", "a: 1, b: 2", "b: 2", "(b: 2)"),
            (
                "(\n // both\n a: 1,\n b: 2,\n)",
                "a: 1, b: 2",
                "b: 2",
                "(\n // both\n b: 2,\n)",
            ),
            (
                "(a: 1, // one\n b: 2)",
                "a: 1, b: 2",
                "a: 1",
                "(a: 1 // one\n )",
            ),
        ] {
            assert_eq!(merged(own, old, new).unwrap(), expected);
        }
    }

    #[test]
    fn a_new_entry_is_laid_out_like_its_neighbours() {
        let [old, new] = [
            "l: [(at: 1, say: 1)]",
            "l: [(at: 1, say: 1), (at: 2, x: 3, say: 4)]",
        ];
        for (own, expected) in [
            (
                "l: [( at:1, say:1 )]",
                "l: [( at:1, say:1 ), ( at:2, x:3, say:4 )]",
            ),
            (
                "l: [\n (\n  at: 1, // one\n  say: 1,\n ),\n]",
                "l: [\n (\n  at: 1, // one\n  say: 1,\n ),\n (\n  at: 2,\n  x: 3,\n  say: 4,\n ),\n]",
            ),
        ] {
            assert_eq!(merged(own, old, new).unwrap(), expected);
        }
        let own = "l: [\n (at: 1, y: 0,\n   say: 1),\n]";
        let expected = "l: [\n (at: 1, y: 0,\n   say: 1),\n (at: 2, x: 3,\n   say: 4),\n]";
        assert_eq!(merged(own, old, new).unwrap(), expected);
    }

    #[test]
    fn entries_at_one_time_change_places_with_their_comments() {
        let own = "l: [\n (at: 1, x: 1), // one\n // two\n (at: 1, x: 2),\n]";
        let [old, new] = [
            "l: [(at: 1, x: 1), (at: 1, x: 2)]",
            "l: [(at: 1, x: 2), (at: 1, x: 1)]",
        ];
        assert_eq!(
            merged(own, old, new).unwrap(),
            "l: [\n // two\n (at: 1, x: 2),\n (at: 1, x: 1), // one\n]"
        );
        assert_eq!(merged(old, old, new).unwrap(), new);
    }

    #[test]
    fn a_lists_items_keep_their_comments_in_any_order() {
        let own = "l: [\n (at: 3, x: 1), // late\n (at: 1.0, x: 1), // early\n (at: 2),\n]";
        let old = "l: [(at: 1, x: 1), (at: 2), (at: 3, x: 1)]";
        let new = "l: [(at: 0), (at: 1, x: 1), (at: 3, x: 7), (at: 4)]";
        assert_eq!(
            merged(own, old, new).unwrap(),
            "l: [\n (at: 0),\n (at: 3, x: 7), // late\n (at: 4),\n (at: 1.0, x: 1), // early\n]"
        );
    }
}
