//! The forward equation of any small Markov chain, solved by uniformisation.

use std::collections::BTreeMap;

/// The chance of each world after `time`. Whatever flows to a world that is not kept is lost.
pub fn solve<World: Ord + Clone>(
    start: impl Iterator<Item = (World, f64)>,
    time: f64,
    moves: impl Fn(&World) -> Vec<(World, f64)>,
    is_kept: impl Fn(&World) -> bool,
) -> BTreeMap<World, f64> {
    let (mut worlds, mut now): (Vec<World>, Vec<f64>) = start.unzip();
    let mut numbers: BTreeMap<World, usize> = worlds.iter().cloned().zip(0..).collect();
    let mut links = Vec::new();
    let mut exits = Vec::new();
    while let Some(world) = worlds.get(exits.len()) {
        let from = exits.len();
        let moves = moves(world);
        exits.push(moves.iter().map(|(_, rate)| rate).sum::<f64>());
        for (next, rate) in moves.into_iter().filter(|(next, _)| is_kept(next)) {
            let to = *numbers.entry(next).or_insert_with_key(|next| {
                worlds.push(next.clone());
                worlds.len() - 1
            });
            links.push((from, to, rate));
        }
    }
    now.resize(worlds.len(), 0.0);

    let fastest = exits.iter().copied().fold(1.0, f64::max);
    let mut result = vec![0.0; now.len()];
    let mut weight = (-fastest * time).exp();
    for step in 1..(40.0 + 2.0 * fastest * time) as u32 {
        let mut next = now.clone();
        for (world, share) in now.iter().enumerate() {
            result[world] += weight * share;
            next[world] -= share * exits[world] / fastest;
        }
        for &(from, to, rate) in &links {
            next[to] += now[from] * rate / fastest;
        }
        now = next;
        weight *= fastest * time / f64::from(step);
    }
    worlds.into_iter().zip(result).collect()
}
