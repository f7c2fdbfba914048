//! `pairlab history`

use std::io;

use clap::{Args, ValueEnum};

use super::arguments::Common;
use super::job::Job;
use super::{Failure, tell, warn};
use crate::analysis::{Chronicle, Control, Spread, expected_events};
use crate::engine::{Budget, Serial, Simulation};
use crate::export::{
    Figure, TableValue, generation_chart, partners_chart, secondary_chart, spread_sentences,
    tree_chart,
};
use crate::scenario::{Problem, limits};
use crate::text::rounded;

/// More lines than this would only blacken the page.
const MOST_IN_TREE: usize = 1500;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum HistoryTable {
    Infections,
    Partnerships,
    People,
}

#[derive(Args)]
#[command(mut_arg("observe", |observe| observe.hide(true)))]
pub struct HistoryArguments {
    #[command(flatten)]
    common: Common,
    /// Which member of the ensemble to follow; the workbench shows 0
    #[arg(long, value_name = "K", default_value_t = 0)]
    run: u64,
    /// What to list
    #[arg(long, default_value = "infections", conflicts_with = "observe")]
    what: HistoryTable,
}

const SHORTER: &str =
    "end the run earlier with --until, scale the groups down, or use the counts of `pairlab run`";

pub fn run(command: &HistoryArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let setup = &job.scenario().setup;
    let mut simulation =
        Simulation::with_people(&job.plan, command.run, limits::PEOPLE, limits::HISTORY)?;
    job.working(1, |control, _| {
        check_size(&Simulation::new(&job.plan, command.run), control)
    })?;
    let cut_off =
        |simulation: &Simulation| simulation.history().and_then(|history| history.cut_off);
    job.working(1, |control, _| {
        while !simulation.advance(setup.end, &mut { Budget::SLICE })
            && cut_off(&simulation).is_none()
            && !(control.cancelled)()
        {}
    });
    let chronicle = simulation
        .history()
        .map(|history| Chronicle::of(history, simulation.layout()))
        .unwrap_or_default();
    write(&job, command, &chronicle)?;
    simulation.caution().iter().for_each(warn);
    let spread = Spread::of(&chronicle);
    let sentences = spread_sentences(&spread).join(" ");
    if command.what == HistoryTable::Infections && io::IsTerminal::is_terminal(&io::stderr()) {
        tell(&sentences);
    }
    let full = cut_off(&simulation).map(|time| {
        Problem::new(
            format!(
                "the history reached its limit of {} records at time {}, and ends there",
                limits::HISTORY,
                rounded(time, 5)
            ),
            SHORTER,
        )
    });
    let charts = || {
        [
            tree_chart(&chronicle, setup, MOST_IN_TREE, None),
            partners_chart(&chronicle),
            secondary_chart(&spread),
            generation_chart(&spread, setup),
        ]
    };
    job.finish(
        &format!("{sentences} Run {}.", command.run),
        || charts().map(Figure::Chart).into(),
        full.or(simulation.stopped().cloned()),
    )
}

/// Refuses a run that has more events than a history has records. The estimate only says whether to
/// look: the run itself is then counted, which is far quicker than following its people.
fn check_size(start: &Simulation, control: Control<'_>) -> Result<(), Problem> {
    let most = limits::HISTORY as f64;
    let expected = expected_events(start);
    if expected <= most {
        return Ok(());
    }
    let mut run = start.clone();
    let end = run.plan().scenario.setup.end;
    while run.state().events <= most {
        if run.advance(end, &mut { Budget::SLICE }) || (control.cancelled)() {
            return Ok(());
        }
    }
    let cause = format!(
        "the run has about {expected:.0e} events, and passes a history's limit of {most} at time {}",
        rounded(run.time(), 3)
    );
    Err(Problem::new(cause, SHORTER))
}

/// People are numbered from 1, as igraph needs.
fn number(person: Serial) -> TableValue<'static> {
    TableValue::Whole(u64::from(person.0) + 1)
}

fn write(job: &Job<'_>, command: &HistoryArguments, chronicle: &Chronicle) -> io::Result<()> {
    let layout = job.scenario().layout();
    let group = |group| TableValue::Text(layout.name(group));
    let missing = TableValue::Number(f64::NAN);
    let time = |time: Option<f64>| time.map_or(missing, TableValue::Number);
    let columns: &[&str] = match command.what {
        HistoryTable::Infections => &[
            "time",
            "infector",
            "infected",
            "route",
            "infector_group",
            "infected_group",
            "infector_stage",
        ],
        HistoryTable::Partnerships => &[
            "start",
            "end",
            "first",
            "second",
            "first_group",
            "second_group",
        ],
        HistoryTable::People => &[
            "person",
            "group",
            "entered",
            "left",
            "partners",
            "infections_caused",
        ],
    };
    let mut table = job.table(&[("run", command.run.into())], columns)?;
    match command.what {
        HistoryTable::Infections => {
            for case in &chronicle.cases {
                let [infector, route, infector_group, stage] =
                    case.source.map_or([missing; 4], |source| {
                        [
                            number(source.infector),
                            TableValue::Text(layout.route_name(source.route)),
                            group(source.kind.group),
                            TableValue::Text(layout.status_name(source.kind.status)),
                        ]
                    });
                table.row([
                    TableValue::Number(case.time),
                    infector,
                    number(case.person),
                    route,
                    infector_group,
                    group(case.group),
                    stage,
                ])?;
            }
        }
        HistoryTable::Partnerships => {
            for partnership in &chronicle.partnerships {
                let times = [TableValue::Number(partnership.start), time(partnership.end)];
                table.row(
                    times
                        .into_iter()
                        .chain(partnership.people.map(number))
                        .chain(partnership.groups.map(group)),
                )?;
            }
        }
        HistoryTable::People => {
            for (life, serial) in chronicle.lives.iter().zip(0..) {
                let counts = [life.partners, life.infections_caused]
                    .map(|count| TableValue::Whole(count.into()));
                table.row([
                    number(Serial(serial)),
                    group(life.kind.group),
                    TableValue::Number(life.entered),
                    time(life.left),
                    counts[0],
                    counts[1],
                ])?;
            }
        }
    }
    table.finish()
}
