//! What surrounds the panes: the status line, tabs, caption, timeline bar, message and hints.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthChar;

use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use super::{presenter, status};
use crate::export::LineRole;
use crate::playback::Progress;
use crate::scenario::{Method, View};
use crate::text::{compact, printable, wrap};
use crate::tui::panes;
use crate::tui::state::{App, Prompt, PromptPurpose};

/// Where each part of the screen's frame goes.
pub struct Chrome {
    status: Rect,
    tabs: Rect,
    /// The presenter view's large figures.
    figures: Rect,
    /// The room that is left for panes.
    pub body: Rect,
    caption: Rect,
    timeline: Rect,
    /// The timeline's bar alone, without its labels.
    pub bar: Rect,
    message: Rect,
    hints: Rect,
}

impl Chrome {
    /// The smallest screen that the workbench draws on, in columns and rows.
    pub const SMALLEST: [u16; 2] = [40, 12];

    /// Lays out the screen. Returns `None` if it is too small.
    pub fn of(app: &App, screen: Rect) -> Option<Self> {
        let Rect { width, height, .. } = screen;
        if width < Self::SMALLEST[0] || height < Self::SMALLEST[1] {
            return None;
        }
        let is_presenting = app.screen.view == View::Presenter;
        let mut body = screen;
        let status = take_top(&mut body, 1);
        let tabs = take_top(
            &mut body,
            (height >= 30 && width >= 110 && !is_presenting).into(),
        );
        let lines = app.caption().map_or(0, |caption| {
            wrap(caption, usize::from(width) - 2)
                .len()
                .clamp(2, usize::from(height / 5)) as u16
        });
        let hints = take_bottom(&mut body, 1);
        let is_cramped = lines > 0 && height < 30 || height < 20;
        let message_rows = if is_cramped && is_presenting {
            0
        } else if is_cramped || width >= 150 {
            1
        } else {
            2
        };
        let message = take_bottom(&mut body, message_rows);
        let timeline = take_bottom(&mut body, 1);
        let caption = take_bottom(
            &mut body,
            lines + if lines > 0 && height >= 30 { 2 } else { 0 },
        );
        let figure_rows = if is_presenting {
            presenter::rows(app, body)
        } else {
            0
        };
        let figures = take_top(&mut body, figure_rows);
        let indent = compact(app.playhead.start(), 5).len() as u16 + 1;
        let bar = Rect {
            x: timeline.x + indent,
            width: timeline.width - indent - 20,
            ..timeline
        };
        Some(Self {
            status,
            tabs,
            figures,
            body,
            caption,
            timeline,
            bar,
            message,
            hints,
        })
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, app: &App) {
        let is_named = status::line(canvas, app, self.status);
        status::tabs(canvas, app, self.tabs);
        presenter::draw(canvas, app, self.figures);
        if let Some(caption) = app.caption() {
            let style = Style::new().reversed().bold();
            canvas.fill(self.caption, ' ', style);
            canvas.paragraph(
                self.caption
                    .inner(Margin::new(1, (self.caption.height > 3).into())),
                caption,
                style,
            );
        }
        self.timeline(canvas, app, is_named);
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
                + ((time - app.playhead.start()) / app.playhead.span() * f64::from(bar.width - 1))
                    .round()
                    .min(f64::from(bar.width - 1)) as u16
        };
        let now = column(app.moment().time);
        canvas.left(
            self.timeline,
            &compact(app.playhead.start(), 5),
            theme.faint(),
        );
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
        let place = match app.playhead.cues().count() {
            0 if named => app.screen.view.name().into(),
            0 => app.workspace.document.name.clone(),
            cues => format!("cue {}/{cues}", app.playhead.cue),
        };
        canvas.right(rest, &place, theme.faint());
    }

    /// Draws the message, or else what the selection means. A long message grows upwards over the
    /// panes, to at most six rows.
    fn message(&self, canvas: &mut Canvas, app: &App) {
        let theme = canvas.theme;
        let lag = (app.playhead.shown.progress == Progress::Lagging).then(|| {
            let method = app.setup().method;
            format!(
                "The {} method cannot keep this pace.{}",
                method.label(),
                if method == Method::Exact && !app.setup().model.concurrency.is_on {
                    " m switches to leaps."
                } else {
                    ""
                }
            )
        });
        let (text, style) = match (&app.screen.message, lag) {
            (Some(message), Some(lag)) if !message.is_warning => {
                (format!("{} {lag}", message.text), theme.warning())
            }
            (Some(message), _) => (
                message.text.clone(),
                if message.is_warning {
                    theme.warning()
                } else {
                    theme.role_style(LineRole::MeanField)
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

/// Draws as many reminders of keys as fit on one line.
fn hints(canvas: &mut Canvas, app: &App, mut area: Rect) {
    let play = (
        "Space",
        if app.playhead.is_playing() {
            "pause"
        } else {
            "play"
        },
    );
    let cue = app
        .playhead
        .cues()
        .next()
        .map_or(("t", "tour"), |_| ("PgDn", "next"));
    let all = [
        play,
        cue,
        ("?", "help"),
        ("q", "quit"),
        ("0-9 V", "views"),
        ("[ ]", "edit"),
        ("Tab", "pane"),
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
        PromptPurpose::Command => ":".into(),
        PromptPurpose::Filter => "/".into(),
        PromptPurpose::Value(path) => {
            format!("{} = ", crate::text::fit(path, usize::from(area.width) / 2))
        }
        PromptPurpose::Overwrite(..) => "Overwrite it? y/n ".into(),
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
