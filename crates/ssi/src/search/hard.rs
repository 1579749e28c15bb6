//! Hands the hard cells to the gap function, the broadest batch first.
//!
//! That order is kept at any number of threads. Spare threads *forecast* what resolving a batch and its parts will give.
//! When its turn comes a forecast is used if all that it relied on still holds, so it changes nothing but the time.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{Search, give_up};
use crate::findings::Findings;
use crate::gap::atlas::{Batch, resolve};
use crate::limits::Limits;
use crate::search::queues::Queues;
use crate::steer;
use crate::trace::march::{Reliance, Tracer};

struct Waiting {
    batch: Batch,
    forecast: Option<Box<Forecast>>,
}

struct Forecast {
    /// Before and after.
    limits: [Limits; 2],
    /// How many chains were known.
    chains: usize,
    reliance: Reliance,
    findings: Findings,
    queues: Queues,
    parts: Vec<Waiting>,
}

fn waiting(batches: Vec<Batch>) -> Vec<Waiting> {
    batches.into_iter().map(|batch| Waiting { batch, forecast: None }).collect()
}

impl Waiting {
    /// Forecasts this batch and then its parts, for as long as fewer than a set number have been `begun`.
    fn look_ahead(&mut self, tracer: &Tracer, limits: Limits, knows_overlap: bool, begun: &AtomicUsize) {
        if begun.fetch_add(1, Ordering::Relaxed) >= steer::FORECASTS || tracer.settings.interrupted().is_some() {
            return;
        }
        let before = limits.among(self.batch.cells.len());
        let mut scout = tracer.scout(before, knows_overlap);
        let (mut findings, mut queues, mut parts) = (Findings::default(), Queues::default(), Vec::new());
        resolve(&mut scout, &mut findings, self.batch.clone(), &mut parts, &mut queues);
        let (after, reliance, mut parts) = (scout.limits, scout.reliance, waiting(parts));
        if !reliance.was_refused {
            let knows_overlap = knows_overlap || !findings.overlaps.0.is_empty();
            parts.par_iter_mut().for_each(|part| part.look_ahead(tracer, after, knows_overlap, begun));
        }
        let (limits, chains) = ([before, after], tracer.claims.count());
        self.forecast = Some(Box::new(Forecast { limits, chains, reliance, findings, queues, parts }));
    }
}

impl Search<'_> {
    pub(super) fn resolve_hard_cells(&mut self, wary: bool) {
        let system = self.tracer.system;
        let mut new = waiting(Batch::all_of(system, std::mem::take(&mut self.queues.hard), wary));
        let (mut queue, mut count) = (BTreeMap::new(), 0usize);
        // After a forecast that was of no use, some batches go without.
        let mut pause = if rayon::current_num_threads() == 1 { usize::MAX } else { 0 };
        loop {
            for own in new.drain(..) {
                count += 1;
                queue.insert((own.batch.breadth(system), count), own);
            }
            let Some((_, next)) = queue.last_key_value() else { break };
            self.tracer.limits = self.tracer.limits.among(self.findings.specks.len().max(next.batch.cells.len()));
            let stop = self.must_stop();
            match pause {
                _ if stop.is_some() || next.forecast.is_some() => {}
                0 => self.look_ahead(queue.values_mut().rev().take(steer::FORECASTS)),
                _ => pause -= 1,
            }
            let Some((_, Waiting { batch, forecast })) = queue.pop_last() else { break };
            match (stop, forecast) {
                (Some(reason), _) => {
                    give_up(system, &[batch.hull()][..batch.cells.len().min(1)], reason, &mut self.findings)
                }
                (None, Some(forecast)) if self.still_holds(&forecast, &batch) => {
                    self.tracer.limits = forecast.limits[1];
                    self.findings.append(forecast.findings);
                    self.queues.append(forecast.queues);
                    new = forecast.parts;
                }
                (None, forecast) => {
                    pause += usize::from(forecast.is_some());
                    let mut parts = Vec::new();
                    resolve(&mut self.tracer, &mut self.findings, batch, &mut parts, &mut self.queues);
                    new = waiting(parts);
                }
            }
        }
    }

    fn look_ahead<'w>(&self, broadest: impl Iterator<Item = &'w mut Waiting>) {
        let (open, begun) = (broadest.filter(|own| own.forecast.is_none()).collect::<Vec<_>>(), AtomicUsize::new(0));
        open.into_par_iter().with_max_len(1).for_each(|own| {
            own.look_ahead(&self.tracer, self.tracer.limits, self.has_overlap(&own.batch), &begun);
        });
    }

    fn has_overlap(&self, batch: &Batch) -> bool {
        self.findings.overlaps.0.contains_key(&batch.piece)
    }

    fn still_holds(&self, &Forecast { limits, chains, reliance, .. }: &Forecast, batch: &Batch) -> bool {
        let claims = &self.tracer.claims;
        let knew_chains = claims.count() == chains || !(reliance.met_arc || claims.has_new_near(batch.hull(), chains));
        let knew_overlap = reliance.knows_overlap == self.has_overlap(batch) || !reliance.lacked_overlap;
        !reliance.was_refused && limits[0] == self.tracer.limits && knew_chains && knew_overlap
    }
}
