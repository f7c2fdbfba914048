//! The sections of a report, in the order in which a colleague needs them.

use super::html::Html;
use super::{Findings, Levels, Report, parameters};
use crate::analysis::{ComparisonReport, Outcome, Summary, advice, differences};
use crate::engine::Simulation;
use crate::export::fit_plots::{observed_chart, posterior_chart};
use crate::export::{
    Band, Chart, Diagram, Figure, Heatmap, LineRole, comparison_chart, difference_chart, time_label,
};
use crate::model::KindId;
use crate::scenario::{Method, Scenario};
use crate::text::{amount, capitalised, count, exact, percent, rounded, rounded_time};

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<style>\n",
    include_str!("style.css"),
    "</style>\n",
);
/// A list of sources, differences or fitted paths stops after this many.
const MOST_LISTED: usize = 12;
/// A scenario with more lines than this is folded away until it is asked for.
const MOST_OPEN_LINES: usize = 80;
/// The pixels that the diagram needs for each status.
const STATUS_WIDTH: f64 = 200.0;

/// One of our lower-case remarks, as a sentence.
fn as_sentence(remark: &str) -> String {
    format!("{}.", capitalised(remark.trim_end_matches('.')))
}

fn level_sentence(outcome: &Outcome, summary: &Summary) -> String {
    let show = |value: f64| {
        if outcome.is_proportion() {
            percent(value)
        } else {
            amount(value)
        }
    };
    let [low, _, median, _, high] = summary.quantiles;
    let what = capitalised(&outcome.phrase());
    if outcome.is_share() || median.is_nan() {
        format!("{what} is {} on average.", show(summary.mean))
    } else if summary.sd > 0.0 {
        format!(
            "{what} is {} (from {} to {} in 90% of runs).",
            show(median),
            show(low),
            show(high)
        )
    } else {
        format!("{what} is {}.", show(median))
    }
}

impl Report {
    fn scenario(&self) -> &Scenario {
        &self.request.scenario
    }

    fn comparison(&self) -> Option<&ComparisonReport> {
        match &self.findings {
            Findings::Compared(findings, _) => Some(findings),
            Findings::Alone(_) => None,
        }
    }

    /// The sentences that the page leads with.
    pub fn verdict(&self) -> Vec<String> {
        match &self.findings {
            Findings::Compared(findings, _) => findings.sentences(),
            Findings::Alone(levels) => {
                let outcomes = levels.outcomes.iter();
                outcomes
                    .map(|(outcome, summary)| level_sentence(outcome, summary))
                    .collect()
            }
        }
    }

    /// The scenario's own title, or else the question that the page answers.
    fn title(&self) -> String {
        match (self.scenario().title(), self.comparison()) {
            ("", Some(findings)) => {
                let what = findings.comparisons[0].outcome.phrase();
                format!("Does {} change {what}?", findings.naming.subject)
            }
            ("", None) => self.request.name.clone(),
            (title, _) => title.into(),
        }
    }

    pub fn html(&self) -> String {
        let title = &self.title();
        let mut page = Html::default();
        page.markup(HEAD)
            .markup("<title>")
            .text(title)
            .markup("</title>\n</head>\n<body>\n");
        page.markup("<h1>").text(title).markup("</h1>\n");
        self.write_verdict(&mut page);
        match &self.findings {
            Findings::Compared(findings, _) => self.write_comparison(findings, &mut page),
            Findings::Alone(levels) => self.write_levels(levels, &mut page),
        }
        self.write_model(&mut page);
        self.write_mixing(&mut page);
        self.write_fit(&mut page);
        self.write_doubt(&mut page);
        parameters::write(self.scenario(), &mut page);
        page.markup("<h2 id=\"warnings\">Warnings</h2>\n");
        match self.warnings.is_empty() {
            true => page.paragraph("There are none."),
            false => page.list(self.warnings.iter().map(|warning| as_sentence(warning))),
        };
        self.write_sources(&mut page);
        page.markup("</body>\n</html>\n");
        page.finish()
    }

    fn write_verdict(&self, page: &mut Html) {
        page.markup("<div class=\"verdict\">\n");
        for sentence in self.verdict() {
            page.paragraph(&sentence);
        }
        let meaning = match (self.comparison(), self.request.is_over_draws()) {
            (Some(_), true) => {
                "A draw is one possible value of everything that is unsure. The range holds the \
                 expected difference in 95% of draws."
            }
            (Some(_), false) => {
                "Every parameter is taken as known, so this is surer than real data would allow."
            }
            (None, true) => {
                "The scenario is compared with nothing. Each run has its own draw of what is unsure."
            }
            (None, false) => {
                "The scenario is compared with nothing, and every parameter is taken as known."
            }
        };
        let basis = self.comparison().and_then(ComparisonReport::basis);
        page.markup("<p class=\"note\">").text(meaning);
        page.text(&basis.map(|basis| format!(" {basis}")).unwrap_or_default());
        if !self.warnings.is_empty() {
            page.markup(" <a href=\"#warnings\"><strong>Read the warnings below.</strong></a>");
        }
        page.markup("</p>\n</div>\n");
    }

    fn write_comparison(&self, findings: &ComparisonReport, page: &mut Html) {
        for observable in 0..findings.drawn.len() {
            page.figure(&Figure::Chart(comparison_chart(
                findings,
                observable,
                self.scenario(),
            )));
        }
        page.note(
            "Each line is a median, and its bands hold half and nine tenths of the runs. Bands can \
             overlap though the difference is sure, since the two sides rise and fall together.",
        );
        let naming = &findings.naming;
        let interval = match self.request.is_over_draws() {
            true => "95% of draws",
            false => "95% simulation error",
        };
        let headings = [
            "On average",
            &capitalised(&naming.reference),
            &capitalised(&naming.subject),
            "Change",
            interval,
        ];
        page.table(headings, &findings.cells()[1..]);
    }

    fn write_levels(&self, levels: &Levels, page: &mut Html) {
        for (observable, course) in levels.sampler.observables.iter().zip(&levels.courses) {
            let name = format!("{} runs", levels.runs);
            page.figure(&Figure::Chart(Chart {
                title: observable.name.clone(),
                x_label: time_label(&self.scenario().setup),
                y_label: observable.name.clone(),
                bands: vec![Band::new(
                    name,
                    LineRole::Main,
                    &levels.sampler.times,
                    course,
                )],
                ..Chart::default()
            }));
        }
    }

    fn write_model(&self, page: &mut Html) {
        let (scenario, setup) = (self.scenario(), &self.scenario().setup);
        let layout = scenario.layout();
        page.heading("The model");
        if !scenario.notes.is_empty() {
            page.markup("<p>").text(&scenario.notes).markup("</p>\n");
        }
        let method = match setup.method {
            Method::Exact => "Every event is simulated exactly",
            Method::Leap => "Events are simulated in leaps",
            Method::MeanField => "It is solved as differential equations, with no chance",
        };
        let groups = layout.groups.len();
        let r0 = self
            .threshold
            .as_ref()
            .filter(|found| found.no_equilibrium.is_none());
        let r0 = r0.map(|found| {
            format!(
                " Its basic reproduction number is {}.",
                rounded(found.r0, 3)
            )
        });
        page.paragraph(&format!(
            "It follows {} people in {groups} group{}, from {} {} to {}. {method}.{}",
            count(self.start.state().population(layout)),
            if groups == 1 { "" } else { "s" },
            setup.unit,
            exact(setup.start_time),
            exact(setup.end),
            r0.unwrap_or_default()
        ));
        let rates = advice::restatements(scenario);
        page.list(rates.iter().map(|rate| as_sentence(rate)));
        let diagram = Diagram::of(self.halfway.chain(), self.halfway.state(), &setup.unit);
        let height = (150.0 + 26.0 * diagram.arrows.len() as f64).min(700.0);
        let width = STATUS_WIDTH * diagram.boxes.len() as f64;
        page.scrolling_figure(&Figure::Diagram(diagram), [width, height]);
        page.note(&format!("The people of each status in one run at {} {}, and how fast they then pass between them.", setup.unit, rounded_time(self.halfway.time(), 4)));
        let changes = parameters::timeline_rows(scenario);
        if !changes.is_empty() {
            page.table(["When", "What changes"], &changes);
        }
        if let Findings::Compared(findings, other) = &self.findings {
            let mut rows = differences(scenario, &other.scenario);
            let more = rows.len().saturating_sub(MOST_LISTED);
            rows.truncate(MOST_LISTED);
            rows.iter_mut()
                .for_each(|row| row[0] = format!("`{}`", row[0]));
            rows.extend(
                (more > 0).then(|| [format!("and {more} more"), String::new(), String::new()]),
            );
            let [a, b] = findings.naming.sides().map(capitalised);
            page.table(["What differs", &a, &b], &rows);
        }
    }

    fn write_mixing(&self, page: &mut Html) {
        for kind in self.scenario().layout().kinds() {
            self.write_mixing_of(page, kind);
        }
    }

    fn write_mixing_of(&self, page: &mut Html, kind: KindId) {
        if self.scenario().layout().couples() < 2 {
            return;
        }
        let mixing = self.start.chain().mixing(self.start.state(), kind);
        let layout = self.scenario().layout();
        if kind == KindId::FIRST {
            page.heading("Who pairs with whom");
        }
        if layout.has_named_kinds() {
            page.paragraph(&format!("In {} partnerships:", layout.kind_name(kind)));
        }
        let moved = match mixing.has_alpha {
            true => format!(
                " The preference moves {} of all new pairs from where random mixing would put them.",
                percent(mixing.moved)
            ),
            false => String::new(),
        };
        page.paragraph(&format!(
            "Each row shows where a group seeks its new partners at the start, in percent.{moved}"
        ));
        let mut maps = vec![mixing_map(&self.start, kind, "new partners, %")];
        if let Findings::Compared(findings, other) = &self.findings {
            let [a, b] = findings.naming.sides();
            let other = mixing_map(&Simulation::among_settings(other, 0), kind, b);
            if other.values != maps[0].values && !other.values.is_empty() {
                maps = vec![mixing_map(&self.start, kind, a), other];
            }
        }
        let largest = maps.iter().map(|map| map.range()[1]).fold(0.0, f64::max);
        let alike = maps.into_iter().map(|map| {
            Figure::Heatmap(Heatmap {
                least_reach: largest,
                ..map
            })
        });
        if self.scenario().layout().columns().len() > 4 {
            alike.for_each(|figure| {
                page.figure(&figure);
            });
        } else {
            page.figures(alike);
        }
    }

    fn write_fit(&self, page: &mut Html) {
        let (setup, uncertainty) = (&self.scenario().setup, &self.scenario().uncertainty);
        let is_fitted = !uncertainty.draws.is_empty();
        if self.observed.is_empty() && !is_fitted {
            return;
        }
        page.heading(if is_fitted { "The fit" } else { "The data" });
        for series in &self.observed {
            page.figure(&Figure::Chart(observed_chart(series, "model", setup)));
        }
        if !self.observed.is_empty() {
            page.note("The bands hold half and nine tenths of what new runs of the model would give, measured as the data were.");
        }
        if !is_fitted {
            page.paragraph("The scenario has no draws from a fit, so no range on this page has learnt from these data.");
            return;
        }
        page.paragraph("A prior is what was believed of a value before the fit, and a posterior is what the fit leaves.");
        let draws = uncertainty.draws.iter().take(MOST_LISTED);
        page.figures(
            draws.map(|it| Figure::Chart(posterior_chart(it, uncertainty.prior_of(&it.path)))),
        );
    }

    fn write_doubt(&self, page: &mut Html) {
        let Some(findings) = self.comparison().filter(|_| self.request.is_over_draws()) else {
            return;
        };
        page.heading("Where the doubt comes from");
        for (outcome, comparison) in findings.comparisons.iter().enumerate() {
            let what = comparison.outcome.phrase();
            let (Some(chart), Some(expected)) =
                (difference_chart(findings, outcome), &comparison.over_draws)
            else {
                page.paragraph(&format!(
                    "What is unsure does not detectably change the difference in {what}."
                ));
                continue;
            };
            page.paragraph(&format!(
                "Each bar is the share of the variance of the difference in {what} that knowing one thing would remove."
            ));
            for source in expected.sources.iter().take(MOST_LISTED) {
                page.bar(&source.name, source.share);
            }
            let explained: f64 = expected.sources.iter().map(|source| source.share).sum();
            if explained < 0.9 && expected.sources.len() > 1 {
                page.bar("only several together", 1.0 - explained);
            } else if explained > 1.05 {
                page.note("These add up to more than the whole, since to know one fitted value is to know much of another.");
            }
            page.figure(&Figure::Chart(chart));
        }
    }

    fn write_sources(&self, page: &mut Html) {
        page.heading("To make this again");
        page.paragraph(concat!(
            "Save the text below under its name, and run this with pairlab ",
            env!("CARGO_PKG_VERSION"),
            "."
        ));
        page.verbatim(&self.request.command());
        let b = self
            .request
            .comparison
            .as_ref()
            .and_then(|it| it.file.as_ref());
        for (name, scenario) in [("scenario.ron", Some(self.scenario())), ("b.ron", b)] {
            let Some(ron) = scenario.map(Scenario::to_ron) else {
                continue;
            };
            page.markup(if ron.lines().count() > MOST_OPEN_LINES {
                "<details>"
            } else {
                "<details open>"
            });
            page.markup("<summary><code>")
                .markup(name)
                .markup("</code></summary>\n");
            page.verbatim(&ron).markup("</details>\n");
        }
    }
}

/// The share of each row group's new partners that it seeks in each column group, in percent.
fn mixing_map(start: &Simulation, kind: KindId, title: &str) -> Heatmap {
    let layout = start.layout();
    let axes = if layout.same_sex {
        ["group", "partner's group"]
    } else {
        ["male group", "female group"]
    };
    let has_kind = kind.index() < layout.kind_count();
    let shares = if has_kind {
        start.chain().mixing(start.state(), kind).p
    } else {
        Vec::new()
    };
    Heatmap {
        title: title.into(),
        axes: axes.map(String::from),
        rows: layout
            .names(layout.rows())
            .into_iter()
            .map(String::from)
            .collect(),
        columns: layout
            .names(layout.columns())
            .into_iter()
            .map(String::from)
            .collect(),
        values: shares.iter().map(|share| 100.0 * share).collect(),
        ..Heatmap::default()
    }
}
