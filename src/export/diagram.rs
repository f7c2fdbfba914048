//! The statuses as a lecturer would draw them: boxes in a row, and arrows with their present flows.
//!
//! Arrows that go forward, and entries, run above the boxes; the others run below. The routing is in
//! character cells, so that the terminal and SVG share it.

use unicode_width::UnicodeWidthStr;

use crate::model::{
    ChangeCause, FlowReason, Layout, MarkovChain, Model, Route, State, Status, StatusFlow,
    status_flows,
};
use crate::text::amount;

/// A flow diagram of the statuses at one moment.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub title: String,
    /// One box for each status, in the layout's order.
    pub boxes: Vec<StatusBox>,
    /// Sorted by the box that they start from.
    pub arrows: Vec<Arrow>,
}

/// One status, and how many people have it.
#[derive(Clone, Debug)]
pub struct StatusBox {
    pub name: String,
    pub people: f64,
    pub is_infected: bool,
    pub is_immune: bool,
}

/// A flow of people from one status to another, or into or out of the population.
#[derive(Clone, Debug)]
pub struct Arrow {
    /// The indices of the boxes at its ends. `None` is outside the population.
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub name: String,
    /// People in each unit of time.
    pub rate: f64,
    pub infects: bool,
    /// The path of the parameter that an edit to this arrow changes.
    pub path: String,
}

/// Where an arrow is drawn, in character cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArrowPath {
    /// The columns at which the arrow leaves one box and reaches the other. They are equal for an
    /// entry or an exit, which touches only one box.
    pub ends: [usize; 2],
    pub is_above: bool,
    /// The row that the arrow runs along, counted from 0 next to the boxes.
    pub lane: usize,
    /// The first column of its label.
    pub label_at: usize,
}

impl Arrow {
    pub fn label(&self) -> String {
        format!("{} {}", self.name, amount(self.rate))
    }

    fn is_above(&self) -> bool {
        self.to.is_some() && self.from < self.to
    }
}

impl Diagram {
    pub fn of(chain: &MarkovChain, state: &State, unit: &str) -> Self {
        let layout = chain.layout();
        let people = state.people(layout);
        let status_box = |status: Status| StatusBox {
            name: layout.status_name(status).into(),
            people: people
                .iter()
                .skip(status.index())
                .step_by(layout.status_count())
                .sum(),
            is_infected: layout.is_infected(status),
            is_immune: status != Status::SUSCEPTIBLE && !layout.is_infected(status),
        };
        let arrow = |flow: StatusFlow| {
            let [name, path] = describe(&flow, chain);
            let infects = matches!(flow.reason, FlowReason::Infection(_));
            Arrow {
                from: flow.from.map(Status::index),
                to: flow.to.map(Status::index),
                name,
                rate: flow.rate,
                infects,
                path,
            }
        };
        let mut arrows: Vec<Arrow> = status_flows(chain, state).into_iter().map(arrow).collect();
        arrows.sort_by_key(|arrow| (arrow.from, !arrow.is_above(), arrow.to.is_none()));
        Self {
            title: format!("statuses, and people a {unit}"),
            boxes: layout.statuses().map(status_box).collect(),
            arrows,
        }
    }

    /// The path of each arrow. Each box is `width` columns wide, and centred in `pitch` columns.
    pub fn arrow_paths(&self, pitch: usize, width: usize) -> Vec<ArrowPath> {
        let mut arrow_paths: Vec<ArrowPath> = self
            .arrows
            .iter()
            .map(|arrow| ArrowPath {
                is_above: arrow.is_above(),
                ..ArrowPath::default()
            })
            .collect();
        for status in 0..self.boxes.len() {
            for is_above in [true, false] {
                let ports = self.ports(status, is_above);
                for (place, &(arrow, end)) in ports.iter().enumerate() {
                    let offset = 1 + (2 * place + 1) * (width - 2) / (2 * ports.len());
                    arrow_paths[arrow].ends[end] = status * pitch + (pitch - width) / 2 + offset;
                }
            }
        }
        for (path, arrow) in arrow_paths.iter_mut().zip(&self.arrows) {
            if arrow.from.is_none() || arrow.to.is_none() {
                path.ends = [path.ends[usize::from(arrow.from.is_none())]; 2];
            }
        }
        // Short arrows get the inner lanes, so that few cross.
        let mut order: Vec<usize> = (0..arrow_paths.len()).collect();
        order.sort_by_key(|&arrow| arrow_paths[arrow].ends[0].abs_diff(arrow_paths[arrow].ends[1]));
        let mut taken: Vec<(ArrowPath, [usize; 2])> = Vec::new();
        for arrow in order {
            let path = &mut arrow_paths[arrow];
            let length = self.arrows[arrow].label().width();
            let [left, right] = [
                path.ends[0].min(path.ends[1]),
                path.ends[0].max(path.ends[1]),
            ];
            let last_start = (pitch * self.boxes.len()).saturating_sub(length);
            path.label_at = usize::midpoint(left, right + 1)
                .saturating_sub(length / 2)
                .min(last_start);
            let reach = [left.min(path.label_at), right.max(path.label_at + length)];
            let rivals = taken.iter().filter(|(other, span)| {
                other.is_above == path.is_above && span[0] <= reach[1] && reach[0] <= span[1]
            });
            path.lane = rivals.map(|(other, _)| other.lane + 1).max().unwrap_or(0);
            taken.push((*path, reach));
        }
        arrow_paths
    }

    /// The arrows that touch the top or the bottom of a box, from left to right. Each is given as
    /// its index, and 0 if it starts at the box or 1 if it ends there.
    fn ports(&self, status: usize, is_above: bool) -> Vec<(usize, usize)> {
        let mut ports = Vec::new();
        for (index, arrow) in self
            .arrows
            .iter()
            .enumerate()
            .filter(|(_, arrow)| arrow.is_above() == is_above)
        {
            let ends = [arrow.from, arrow.to];
            if let Some(end) = ends.iter().position(|&end| end == Some(status)) {
                let other = ends[1 - end].unwrap_or(status);
                let nesting = if other < status {
                    index as isize
                } else {
                    -(index as isize)
                };
                ports.push((
                    (other.cmp(&status), std::cmp::Reverse(other), nesting),
                    (index, end),
                ));
            }
        }
        ports.sort_unstable();
        ports.into_iter().map(|(_, port)| port).collect()
    }
}

/// The parameter that brings people in: recruitment, unless only some sort of birth does.
fn entry_path(model: &Model) -> &'static str {
    let any = |rates: &[f64]| rates.iter().any(|&rate| rate > 0.0);
    if any(&model.recruitment) {
        "groups.recruitment"
    } else if any(&model.births) {
        "births"
    } else if model.partnerships.iter().any(|kind| any(&kind.births)) {
        "partnerships.*.births"
    } else if any(&model.births_per_person) {
        "births_per_person"
    } else {
        "groups.recruitment"
    }
}

/// A flow's name, and the path that an edit to it should change.
fn describe(flow: &StatusFlow, chain: &MarkovChain) -> [String; 2] {
    let model = &chain.model;
    let layout: &Layout = chain.layout();
    let stage = flow
        .from
        .and_then(Status::stage)
        .filter(|_| !layout.stages.is_empty());
    let of_stage = |rates: &[f64], key: &str| {
        stage
            .filter(|&stage| rates[stage] > 0.0)
            .map(|stage| format!("disease.stages.{}.{key}", layout.stages[stage].name))
    };
    let any = |rates: &[f64]| rates.iter().any(|&rate| rate > 0.0);
    let named = |cause| {
        layout
            .transition(cause)
            .map_or("", |transition| &transition.name)
    };
    let is_infected = flow.from.is_some_and(|status| layout.is_infected(status));
    let (name, path) = match flow.reason {
        FlowReason::Infection(Route::Pair(kind)) => {
            let field = if any(&model.kind(kind).transmission) {
                "transmission"
            } else {
                "at_formation"
            };
            if layout.has_named_kinds() {
                (layout.kind_name(kind).into(), layout.kind_path(kind, field))
            } else {
                ("infection".into(), format!("disease.{field}"))
            }
        }
        FlowReason::Infection(Route::Outside) => ("outside".into(), "disease.outside".into()),
        FlowReason::Infection(route) => {
            let list = if matches!(route, Route::Visit(_)) {
                "visits"
            } else {
                "contacts"
            };
            (
                layout.route_name(route).into(),
                format!("{list}.{}.infection", layout.route_name(route)),
            )
        }
        FlowReason::Change(ChangeCause::JointRecovery) => {
            ("joint recovery".into(), "disease.joint_recovery".into())
        }
        FlowReason::Change(ChangeCause::Recovery) => {
            let name = if is_infected { "recovery" } else { "waning" };
            (
                name.into(),
                of_stage(&model.stage_recovery, "recovery").unwrap_or("disease.recovery".into()),
            )
        }
        FlowReason::Change(ChangeCause::Progression) => (
            "progression".into(),
            of_stage(&model.stage_progression, "progression").unwrap_or_default(),
        ),
        FlowReason::Change(cause) => (
            named(cause).into(),
            format!("transitions.{}.rate", named(cause)),
        ),
        FlowReason::Partner(cause) => (
            format!("{}: partner", named(cause)),
            format!("transitions.{}.partner", named(cause)),
        ),
        FlowReason::Entry if let Some(stage) = flow.to.filter(|&to| to != Status::SUSCEPTIBLE) => (
            "entry".into(),
            format!("groups.arrivals.{}", layout.status_name(stage)),
        ),
        FlowReason::Entry => ("entry".into(), entry_path(model).into()),
        FlowReason::Removal => {
            let shared = if is_infected && any(&model.mortality) {
                "disease.mortality"
            } else {
                "groups.removal"
            };
            (
                "exit".into(),
                of_stage(&model.stage_mortality, "mortality").unwrap_or(shared.into()),
            )
        }
    };
    [name, path]
}
