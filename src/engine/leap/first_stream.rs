//! Leaps as random stream 1 drew them, kept so that its recordings replay. Nothing else uses them.
//!
//! They are wrong between the ends of a leap: firings are spread evenly, so the counts there vary
//! too little and lag the true mean. Do not mend that here.

use super::stride::{Firing, LeapStep, Timing, poisson};
use super::survey::LeapRates;
use crate::engine::stream::{Generator, uniform, wait};
use crate::model::MarkovChain;

/// The next leap from `counts`, or `None` if exact events would be quicker.
pub fn draw(
    chain: &MarkovChain,
    counts: &[f64],
    survey: &mut LeapRates,
    generator: &mut Generator,
) -> Option<LeapStep> {
    let mut point = uniform(generator) * survey.critical_total;
    let chosen = survey
        .rates
        .iter()
        .zip(&survey.critical)
        .position(|(rate, &critical)| {
            if critical {
                point -= rate;
            }
            point < 0.0
        });
    let first_critical = wait(generator) / survey.critical_total;
    let mut limit = survey.limit;
    while survey.pays(limit) {
        let is_cut_short = first_critical < limit;
        let length = if is_cut_short { first_critical } else { limit };
        survey.look_ahead(chain, counts, length);
        let mut firings = Vec::new();
        for channel in (0..survey.rates.len()).filter(|&channel| !survey.critical[channel]) {
            let times = poisson(survey.later_rates[channel] * length, generator);
            if times > 0.0 {
                firings.push(Firing {
                    channel,
                    times,
                    lean: 0.0,
                });
            }
        }
        let mut stride = LeapStep {
            start: survey.time,
            length,
            firings,
            critical: chosen.filter(|_| is_cut_short),
            timing: Timing::Even { dither: 0.0 },
        };
        if !survey.overdraws(chain, counts, stride.events()) {
            stride.timing = Timing::Even {
                dither: uniform(generator),
            };
            return Some(stride);
        }
        limit = length / 2.0;
    }
    None
}

/// How many firings have happened by `share` of the way through the leap: that share of them,
/// rounded at a point that `dither` sets.
pub fn fired_by(firing: &Firing, share: f64, dither: f64) -> f64 {
    let offset = (dither + firing.channel as f64 * std::f64::consts::SQRT_2).fract();
    (firing.times * share + offset).floor().min(firing.times)
}
