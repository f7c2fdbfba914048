//! What surrounds the panes: the status line, tabs, caption, timeline bar, message and hints.

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthChar;

use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use crate::export::Ink;
use crate::model::Observable;
use crate::playback::Progress;
use crate::scenario::{Method, View};
use crate::text::{compact, printable, rounded, wrap};
use crate::tui::app::{App, Prompt, Purpose};
use crate::tui::panes;

pub struct Parts {
    status: Rect,
    tabs: Rect,
    caption: Rect,
    timeline: Rect,
    /// The part of the timeline that stands for time.
    pub bar: Rect,
    message: Rect,
    hints: Rect,
}

impl Parts {
    /// Cuts the chrome out of `area`, which leaves the room for panes.
    pub fn take(app: &App, area: &mut Rect) -> Self {
        let width = area.width;
        let height = area.height;
        let presenting = app.screen.view == View::Presenter;
        let status = take_top(area, 1);
        let tabs = take_top(area, (height >= 30 && width >= 110 && !presenting).into());
        let lines = app.caption().map_or(0, |caption| {
            wrap(caption, usize::from(width) - 2)
                .len()
                .clamp(2, usize::from(height / 5)) as u16
        });
        let hints = take_bottom(area, 1);
        let message = take_bottom(
            area,
            if lines > 0 && height < 30 || width >= 150 || height < 20 {
                1
            } else {
                2
            },
        );
        let timeline = take_bottom(area, 1);
        let caption = take_bottom(area, lines + if lines > 0 && height >= 30 { 2 } else { 0 });
        let bar = Rect {
            x: timeline.x + 2,
            width: timeline.width - 2 - 20,
            ..timeline
        };
        Self {
            status,
            tabs,
            caption,
            timeline,
            bar,
            message,
            hints,
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, app: &App) {
        let named = status(canvas, app, self.status);
        tabs(canvas, app, self.tabs);
        if let Some(caption) = app.caption() {
            let style = Style::new().reversed().bold();
            let pad = u16::from(self.caption.height > 3);
            canvas.fill(self.caption, ' ', style);
            canvas.paragraph(
                self.caption.inner(ratatui::layout::Margin::new(1, pad)),
                caption,
                style,
            );
        }
        self.timeline(canvas, app, named);
        self.message(canvas, app);
        match &app.screen.prompt {
            Some(open) => prompt(canvas, open, self.hints),
            None => hints(canvas, app, self.hints),
        }
    }

    fn timeline(&self, canvas: &mut Canvas, app: &App, named: bool) {
        let theme = canvas.theme;
        let bar = self.bar;
        let end = app.horizon();
        let column = |time: f64| {
            bar.x
                + (time / end * f64::from(bar.width - 1))
                    .round()
                    .min(f64::from(bar.width - 1)) as u16
        };
        let now = column(app.moment().time());
        canvas.left(self.timeline, "0", theme.faint());
        canvas.fill(bar, '─', theme.rule());
        canvas.fill(
            Rect {
                width: now - bar.x,
                ..bar
            },
            '━',
            theme.accent(),
        );
        for entry in app
            .scenario()
            .timeline
            .iter()
            .filter(|entry| entry.at <= end)
        {
            let (symbol, style) = if entry.changes_run() {
                ('▲', theme.warning())
            } else {
                ('◆', theme.faint())
            };
            canvas.put(column(entry.at), bar.y, symbol, style);
        }
        canvas.put(now, bar.y, '●', theme.accent());
        let rest = Rect {
            x: bar.right() + 1,
            width: self.timeline.right() - bar.right() - 1,
            ..bar
        };
        let rest = canvas.left(rest, &format!("{} ", compact(end, 5)), theme.faint());
        let place = match app.cues().count() {
            0 if named => app.screen.view.name().into(),
            0 => app.document.name.clone(),
            cues => format!("cue {}/{cues}", app.cue_number()),
        };
        canvas.right(rest, &place, theme.faint());
    }

    /// A long message covers the rows above its own, so that an error is never cut short.
    fn message(&self, canvas: &mut Canvas, app: &App) {
        let theme = canvas.theme;
        let lag = (app.transport.shown.progress == Progress::Lagging).then(|| {
            let method = app.setup().method;
            format!(
                "The {} method cannot keep this pace.{}",
                method.label(),
                if method == Method::Exact {
                    " m switches to leaps."
                } else {
                    ""
                }
            )
        });
        let (text, style) = match (&app.screen.message, lag) {
            (Some((text, false)), Some(lag)) => (format!("{text} {lag}"), theme.warning()),
            (Some((text, warns)), _) => (
                text.clone(),
                if *warns {
                    theme.warning()
                } else {
                    theme.ink(Ink::MeanField)
                },
            ),
            (None, Some(lag)) if app.screen.prompt.is_none() => (lag, theme.warning()),
            _ if app.screen.view == View::Presenter && app.screen.prompt.is_none() => return,
            _ => {
                canvas.paragraph(self.message, &panes::selection(app).sentence, Style::new());
                return;
            }
        };
        let height =
            (wrap(&text, self.message.width.into()).len() as u16).clamp(self.message.height, 6);
        let area = Rect {
            y: self.message.bottom() - height,
            height,
            ..self.message
        };
        canvas.clear(area);
        canvas.paragraph(area, &text, style);
    }
}

/// Returns whether there was room for the scenario's name.
fn status(canvas: &mut Canvas, app: &App, area: Rect) -> bool {
    let theme = canvas.theme;
    let setup = app.setup();
    let moment = app.moment();
    let infected: f64 = Observable::standard(["infected"], moment.layout())
        .iter()
        .map(|infected| moment.observe(infected))
        .sum();
    let state = match app.transport.shown.progress {
        Progress::Seeking => "… seeking",
        _ if app.transport.is_playing() => "▶",
        _ => "‖ paused",
    };
    let decimals = (3.0 - setup.end.log10().floor()).clamp(0.0, 9.0) as usize;
    let threshold = app.studies.threshold.latest.as_ref();
    let star = if threshold.is_some_and(|found| found.no_equilibrium.is_some()) {
        "*"
    } else {
        ""
    };
    let fresh = !app.studies.threshold.stale;
    let figure = |name: &str, value: Option<f64>| {
        format!(
            "{name}{star} {}",
            value.filter(|_| fresh).map_or("…".into(), |value| compact(
                crate::text::round_to(value, 3),
                7
            ))
        )
    };
    // In the order shown, each with its rank when there is not room for all.
    let mut items = vec![
        (
            0,
            format!("{state} {} {:.decimals$}", setup.unit, moment.time()),
            theme.accent(),
        ),
        (
            2,
            format!("{}/s", rounded(app.transport.speed, 3)),
            Style::new(),
        ),
        (3, format!("seed {}", setup.seed), Style::new()),
        (4, setup.method.label().into(), Style::new()),
        (
            5,
            figure("r0", threshold.map(|found| found.r0)),
            Style::new(),
        ),
        (
            6,
            figure("growth", threshold.map(|found| found.growth_rate)),
            Style::new(),
        ),
        (
            1,
            format!("infected {}", infected.round()),
            theme.ink(Ink::Main),
        ),
    ];
    items.retain(|item| item.0 < 5 || app.screen.view != View::Presenter);
    let width = |items: &[(i32, String, Style)], gap: u16| {
        items
            .iter()
            .map(|item| width_of(&item.1) + gap)
            .sum::<u16>()
            - gap
    };
    for rank in (1..=6).rev() {
        if width(&items, 1) > area.width {
            items.retain(|item| item.0 != rank);
        }
    }
    let gap = if width(&items, 2) <= area.width { 2 } else { 1 };
    let mut rest = area;
    for (_, text, style) in &items {
        rest = canvas.left(rest, text, *style);
        take_left(&mut rest, gap);
    }
    let name = &app.document.name;
    let title = &app.scenario().title;
    let long = format!("{title} · {name}");
    let fitting = [&long, name]
        .into_iter()
        .skip(title.is_empty().into())
        .find(|text| width_of(text) <= rest.width);
    fitting
        .inspect(|text| canvas.right(rest, text, Style::new().bold()))
        .is_some()
}

fn tabs(canvas: &mut Canvas, app: &App, mut area: Rect) {
    for (at, &view) in View::ALL.iter().enumerate() {
        let style = if view == app.screen.view {
            canvas.theme.accent().reversed()
        } else {
            canvas.theme.faint()
        };
        area = canvas.left(area, &format!(" {} {} ", at + 1, view.name()), style);
    }
}

fn hints(canvas: &mut Canvas, app: &App, mut area: Rect) {
    let play = (
        "Space",
        if app.transport.is_playing() {
            "pause"
        } else {
            "play"
        },
    );
    let cue = app
        .cues()
        .next()
        .map_or(("t", "tour"), |_| ("PgDn", "next"));
    let all = [
        play,
        cue,
        ("?", "help"),
        ("q", "quit"),
        ("1-9", "views"),
        ("Tab", "pane"),
        ("[ ]", "edit"),
        ("< >", "scrub"),
        ("+ -", "speed"),
        ("p", "scenarios"),
        ("x", "vs random"),
        ("z", "zoom"),
        ("u", "undo"),
        (":", "command"),
    ];
    for (key, does) in all {
        if width_of(key) + width_of(does) >= area.width {
            return;
        }
        area = canvas.left(area, key, Style::new().bold());
        area = canvas.left(area, &format!(" {does}"), canvas.theme.faint());
        take_left(&mut area, 2);
    }
}

fn prompt(canvas: &mut Canvas, prompt: &Prompt, area: Rect) {
    let label = match &prompt.purpose {
        Purpose::Command => ":".into(),
        Purpose::Value(path) => {
            format!("{} = ", crate::text::fit(path, usize::from(area.width) / 2))
        }
        Purpose::Overwrite(..) => "Overwrite it? y/n ".into(),
    };
    if width_of(&label) + width_of(prompt.input.value()) + 14 < area.width {
        canvas.right(area, "Esc cancels", canvas.theme.faint());
    }
    let rest = canvas.left(area, &label, canvas.theme.accent());
    let text: Vec<char> = printable(prompt.input.value()).chars().collect();
    let (before, after) = text.split_at(prompt.input.cursor().min(text.len()));
    let mut room = usize::from(rest.width).saturating_sub(2);
    let shown = before
        .iter()
        .rev()
        .take_while(|c| {
            room.checked_sub(c.width().unwrap_or(0))
                .inspect(|left| room = *left)
                .is_some()
        })
        .count();
    let rest = canvas.left(
        rest,
        &String::from_iter(&before[before.len() - shown..]),
        Style::new(),
    );
    canvas.left(rest, &String::from_iter(after), Style::new());
    canvas.restyle(
        Rect {
            width: rest.width.min(1),
            ..rest
        },
        Style::new().reversed(),
    );
}
