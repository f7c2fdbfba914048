//! The names that may follow an observable's own: groups, stages, routes and changes.

use crate::model::{
    Cell, Compartment, GroupId, KindId, Layout, Occupants, PairStatus, Route, Status, TallyId,
};
use crate::text::suggest;

/// The names after an observable's own, such as `m1` in `infected.m1`, taken one at a time. On
/// failure, each method returns the advice to show the user.
pub struct NameSuffix<'a> {
    pub layout: &'a Layout,
    pub head: &'a str,
    pub rest: Vec<&'a str>,
}

impl<'a> NameSuffix<'a> {
    fn next(&mut self) -> Option<&'a str> {
        (!self.rest.is_empty()).then(|| self.rest.remove(0))
    }

    pub(super) fn end(&self) -> Result<(), String> {
        match self.rest.first() {
            Some(extra) => Err(format!(
                "`{}` takes no more names; leave out `{extra}`",
                self.head
            )),
            None => Ok(()),
        }
    }

    /// Takes the name of a group or a sex, and returns its groups. With no name left, returns every
    /// group.
    pub(super) fn groups(&mut self) -> Result<Vec<GroupId>, String> {
        let name = self.next().unwrap_or("*");
        let groups = self.layout.select(name);
        if !groups.is_empty() {
            return Ok(groups);
        }
        let mut known = self.layout.group_names();
        if matches!(self.head, "infections" | "incidence") {
            known.extend(
                self.layout
                    .routes()
                    .map(|route| self.layout.route_name(route)),
            );
        } else if self.head.starts_with("pairs")
            || ["partners", "degree", "mean_degree", "concurrent"].contains(&self.head)
        {
            known.extend(self.layout.kind_names.iter().map(String::as_str));
        }
        Err(suggest(name, known))
    }

    /// Takes the name of a kind of partnership, wherever it stands. `None` means every kind.
    pub(super) fn kind(&mut self) -> Option<KindId> {
        let layout = self.layout;
        let kind_of = |name: &&str| {
            layout
                .find_kind(name)
                .filter(|_| layout.find(name).is_none())
        };
        let place = self.rest.iter().position(|name| kind_of(name).is_some())?;
        kind_of(&self.rest.remove(place))
    }

    /// Takes `from` and the infector's stage, if they end the name.
    pub(super) fn infector(&mut self) -> Result<Option<Status>, String> {
        let [.., "from", name] = self.rest[..] else {
            return Ok(None);
        };
        let layout = self.layout;
        if layout.find(name).is_some() && self.route_named("from").is_some() {
            return Ok(None);
        }
        let infected = || layout.roles().infected.iter();
        let stage = infected()
            .find(|&stage| layout.status_name(stage) == name)
            .ok_or_else(|| suggest(name, infected().map(|stage| layout.status_name(stage))))?;
        if !layout.tallies_infectors {
            return Err(format!(
                "a run counts by the infector's stage only for an output, as in outputs.by_{name}={}.from.{name}",
                self.head
            ));
        }
        self.rest.truncate(self.rest.len() - 2);
        Ok(Some(stage))
    }

    pub(super) fn degree(&mut self) -> Result<usize, String> {
        let degree = self.next().and_then(|number| number.parse().ok());
        degree.ok_or_else(|| "give the number of partners, as in `degree.0` or `degree.2`".into())
    }

    pub(super) fn stage(&mut self) -> Result<Status, String> {
        let name = self.next().unwrap_or("");
        let stages = &self.layout.status_names()[1..];
        let stage = stages.iter().position(|known| *known == name);
        stage
            .map(Status::of_stage)
            .ok_or_else(|| suggest(name, stages))
    }

    pub(super) fn change(&mut self) -> Result<TallyId, String> {
        let name = self.next().unwrap_or("");
        match self
            .layout
            .named_changes()
            .find(|(_, known)| *known == name)
        {
            Some((cause, _)) => Ok(self.layout.change_tally(cause)),
            None => Err(suggest(
                name,
                self.layout.named_changes().map(|(_, known)| known),
            )),
        }
    }

    fn route_named(&self, name: &str) -> Option<Route> {
        self.layout
            .routes()
            .find(|&route| self.layout.route_name(route) == name)
    }

    /// Takes the name of a route, if one comes next. Otherwise returns every route.
    pub(super) fn routes(&mut self) -> Vec<Route> {
        let name = self.rest.first().copied().unwrap_or("");
        if name == "pair" && self.route_named(name).is_none() && self.layout.find(name).is_none() {
            self.next();
            return self.layout.kinds().map(Route::Pair).collect();
        }
        let is_outside = name == "outside" && self.layout.find(name).is_none();
        let route = self
            .route_named(name)
            .or(is_outside.then_some(Route::Outside));
        if route.is_some() || name == "*" {
            self.next();
        }
        route.map_or_else(
            || self.layout.routes().chain([Route::Outside]).collect(),
            |route| vec![route],
        )
    }

    /// A warning if the one remaining name is both a route and a group. That is common, since a
    /// visit is named after its clients by default.
    pub(super) fn doubt(&self) -> Option<String> {
        let &[name] = &self.rest[..] else { return None };
        self.route_named(name).and(self.layout.find(name))?;
        let head = self.head;
        Some(format!(
            "`{head}.{name}` is taken to mean the route `{name}`; write `{head}.{name}.*` to say \
             so, or `{head}.*.{name}` for the group"
        ))
    }

    pub(super) fn pairs(&mut self, status: Option<PairStatus>) -> Result<Vec<Cell>, String> {
        let layout = self.layout;
        let kind = self.kind();
        let is_narrowed = !self.rest.is_empty();
        let firsts = self.groups()?;
        let seconds = self.groups()?;
        let has_status = |a, b| status.is_none_or(|status| layout.pair_status(a, b) == status);
        let is_between = |a: Compartment, b: Compartment| {
            firsts.binary_search(&a.group).is_ok() && seconds.binary_search(&b.group).is_ok()
        };
        let mut cells = Vec::new();
        for (cell, who) in layout.cells() {
            let Occupants::Pair(a, b) = who else { continue };
            // A same-sex pair has no row partner of its own: the suffix says who comes first.
            let is_counted = if layout.same_sex && is_narrowed {
                is_between(a, b) && has_status(a, b) || is_between(b, a) && has_status(b, a)
            } else {
                (is_between(a, b) || is_between(b, a)) && has_status(a, b)
            };
            if is_counted && kind.is_none_or(|kind| kind == layout.kind_of(cell)) {
                cells.push(cell);
            }
        }
        if cells.is_empty() && is_narrowed {
            return Err("those groups cannot pair; name a male group and a female group".into());
        }
        Ok(cells)
    }
}
