//! `pairlab run`

use super::arguments::RunArguments;
use super::job::Job;
use super::{Failure, warn};
use crate::analysis::{JobControl, Sampler};
use crate::engine::Simulation;
use crate::export::{Chart, Figure, Line, LineRole, TableValue};

pub fn run(command: &RunArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let Sampler { times, observables } = job.sampler()?;
    let columns: Vec<_> = ["time"]
        .into_iter()
        .chain(observables.iter().map(|observable| &*observable.name))
        .collect();
    let mut table = job.table(&[("run", command.run.into())], &columns)?;
    let mut simulation = Simulation::new(&job.plan, command.run);
    let mut recorded = job.scenario().recorded.filter(|_| command.run == 0);
    let mut plotted: Vec<_> = observables
        .iter()
        .filter(|observable| job.plots(observable))
        .map(|o| (o, Vec::new()))
        .collect();
    job.working(
        1,
        |JobControl { cancelled, .. }, _| -> std::io::Result<()> {
            for time in times {
                if let Some(recorded) = recorded.take_if(|recorded| recorded.at <= time)
                    && simulation.run_to(recorded.at, cancelled)
                    && let Some(warning) = simulation.moment().mismatch(&recorded)
                {
                    warn(warning);
                }
                if cancelled() || !simulation.run_to(time, cancelled) {
                    break;
                }
                let values = observables
                    .iter()
                    .map(|observable| simulation.observe(observable));
                table.row(
                    [simulation.time()]
                        .into_iter()
                        .chain(values)
                        .map(TableValue::Number),
                )?;
                plotted.iter_mut().for_each(|(observable, points)| {
                    points.push((simulation.time(), simulation.observe(observable)))
                });
                if simulation.stopped().is_some() {
                    break;
                }
            }
            Ok(())
        },
    )?;
    table.finish()?;
    simulation.caution().iter().for_each(warn);
    let figure = |(observable, points)| {
        Figure::Chart(Chart {
            lines: vec![Line {
                name: String::new(),
                role: LineRole::Main,
                points,
            }],
            ..job.chart(observable)
        })
    };
    job.finish(
        &format!("Run {}.", command.run),
        || plotted.into_iter().map(figure).collect(),
        simulation.stopped().cloned(),
    )
}
