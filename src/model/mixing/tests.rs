use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::model::{
    Balance, Group, Interval, Layout, MixingReport, PairingLaw, PartnershipKind, Preference, Sex,
};

/// Values of which about a third are 0.
fn sparse(len: usize, most: f64) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop_oneof![1 => Just(0.0), 2 => 0.0..most], len)
}

prop_compose! {
    fn any_model()(rows in 1..5usize, columns in 1..5usize, strength in prop_oneof![Just(1.0), Just(300.0)])(
        rows in Just(rows),
        law in prop::sample::select(vec![PairingLaw::Affinity, PairingLaw::Activity]),
        balance in prop::sample::select(vec![Balance::Harmonic, Balance::Geometric, Balance::Minimum, Balance::Male, Balance::Female]),
        form in prop::sample::select(vec![Preference::Random, Preference::Additive, Preference::Multiplicative, Preference::Assortative, Preference::Preferred, Preference::Odds]),
        share in prop_oneof![Just(1.0), 0.0..1.0],
        powers in prop::collection::vec(-1.0..1.0_f64, rows * columns),
        spread in prop_oneof![Just(2.0), Just(12.0)],
        scores in [sparse(rows * columns, 9.0), sparse(rows * columns, 9.0), sparse(rows * columns, strength)],
        vectors in [sparse(rows, strength), sparse(columns, strength), sparse(rows + columns, 5.0), sparse(rows + columns, 40.0)],
        d in 0.0..strength,
    ) -> (Model, Vec<f64>) {
        let [s, t, activity, singles] = vectors;
        let sex = |index| if index < rows { Sex::Male } else { Sex::Female };
        let groups = (0..singles.len()).map(|index| Group { name: index.to_string(), sex: sex(index), never_pairs: false, replace: false });
        let mut model = Model::new(Layout::new(groups.collect(), Vec::new(), false));
        let PartnershipKind { pairing, preference, .. } = model.kind_mut(KindId::FIRST);
        pairing.law = law;
        pairing.balance = balance;
        pairing.activity = activity;
        pairing.per_male = 1.1;
        pairing.per_female = 1.2;
        [pairing.male_scores, pairing.female_scores, preference.phi] = scores;
        preference.form = form;
        preference.s = s;
        preference.t = t;
        preference.d = d;
        preference.share = share;
        preference.ratios = powers.iter().map(|power| 10_f64.powf(power * spread)).collect();
        (model, singles.into_iter().map(f64::floor).collect())
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_mixing_axioms_hold((model, singles) in any_model()) {
        let mixing_function = MixingFunction::of(&model, KindId::FIRST);
        let mut mixing = MixingWorkspace::default();
        mixing_function.update(&mut mixing, &singles);
        let q = &mixing.rows;
        let p = &mixing.columns;
        let report = MixingReport::new(&model, KindId::FIRST, &singles);
        let pairing = sum(q) > 0.0 && sum(p) > 0.0;
        let near = |a: f64, b: f64| (a - b).abs() < 1e-9 * (1.0 + b.abs());
        for (i, &row_share) in q.iter().enumerate() {
            for j in 0..p.len() {
                let at = i * p.len() + j;
                let factor = mixing_function.factor(&mixing, i, j);
                let flow = mixing_function.flow(&mixing, &singles, i, j);
                prop_assert!((0.0..=1.0 + 1e-9).contains(&report.p[at]) && (0.0..=1.0 + 1e-9).contains(&report.q[at]), "A1");
                prop_assert!(near(mixing.total * row_share * report.p[at], flow) && near(mixing.total * p[j] * report.q[at], flow), "A3");
                prop_assert!(row_share * p[j] > 0.0 || (report.p[at], report.q[at], flow) == (0.0, 0.0, 0.0), "A4");
                prop_assert!(near(mixing_function.random_flow(&singles, i, j) * factor, flow));
            }
            let row: f64 = (0..p.len()).map(|j| p[j] * mixing_function.factor(&mixing, i, j)).sum();
            prop_assert!(!pairing || row_share == 0.0 || near(row, 1.0), "A2: a row sums to {row}");
        }
        for (j, &share) in p.iter().enumerate() {
            let column: f64 = (0..q.len()).map(|i| q[i] * mixing_function.factor(&mixing, i, j)).sum();
            prop_assert!(!pairing || share == 0.0 || near(column, 1.0), "A2: a column sums to {column}");
        }
    }

    #[test]
    fn bounds_over_a_box_contain_the_flows((model, singles) in any_model(), below in sparse(8, 6.0), above in sparse(8, 6.0)) {
        let mixing_function = MixingFunction::of(&model, KindId::FIRST);
        let around = |(g, &t): (usize, &f64)| Interval { low: (t - below[g].floor()).max(0.0), high: t + above[g].floor() };
        let ranges: Vec<_> = singles.iter().enumerate().map(around).collect();
        let mut point = MixingWorkspace::default();
        let mut bounds = MixingWorkspace::default();
        mixing_function.update(&mut point, &singles);
        mixing_function.update(&mut bounds, &ranges);
        let holds = |range: Interval, value: f64| range.low - 1e-9 <= value && value <= range.high + 1e-9;
        for i in 0..point.rows.len() {
            for j in 0..point.columns.len() {
                let flow = mixing_function.flow(&point, &singles, i, j);
                prop_assert!(holds(mixing_function.flow(&bounds, &ranges, i, j), flow));
                prop_assert!(flow == 0.0 || holds(mixing_function.factor(&bounds, i, j), mixing_function.factor(&point, i, j)));
            }
        }
    }
}
