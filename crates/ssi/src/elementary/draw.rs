//! From a range of a carrier to the three splines of a segment (*Drawing*).

use std::iter::repeat_n;

use certisect_geometry::{Form, NurbsCurve, Segment, parts};
use certisect_interval::Interval;

use super::body::{Body, Lathe, turns_towards};
use super::carrier::{Carrier, Locus};
use super::clip::Arc;
use super::fit::{Fitter, Piece};
use super::form;
use super::template::{Style, Template};
use super::trace::{Course, Isoline, Trace};
use super::vector::{Vector, ZERO, exact, middle};
use crate::proof::bezier::DEGREE;
use certisect_interval::counted::{UNIT, up, worst};

/// The most spans of one segment.
const MAX_SPANS: usize = 512;

/// The most halvings of one span. A circle that needs more all but meets a pole.
const MAX_LEVEL: usize = 24;

#[derive(Debug)]
pub(super) struct Pen<'a> {
    pub carrier: &'a Carrier,
    pub traces: [Trace<'a>; 2],
    pub style: Style,
    pub goal: f64,
}

/// The segments of an arc, and how well they follow its carrier.
#[derive(Debug)]
pub(super) struct Stroke {
    pub segments: Vec<Segment>,
    /// Bounds their distance from what the carrier stands for, and from the surfaces at their parameters.
    pub error_bound: f64,
}

#[derive(Debug)]
pub(super) struct Drawn {
    pub segment: Segment,
    /// The spline, and the form too, is within this of the range of the carrier, both ways.
    pub in_model: f64,
    /// The surfaces at the parameters are within this plus `in_model` of the spline.
    pub on_surfaces: f64,
}

/// A spline, and a bound of its distance from the carrier in model space.
type Bounded = (NurbsCurve, f64);

/// Control points, and how far each coordinate is at most from the one that was meant.
#[derive(Debug, Default)]
struct Net {
    points: Vec<[f64; 3]>,
    slack: [f64; 3],
}

impl Net {
    /// Adds `point` in place of `meant`, unless it starts a span that follows another: those share their point.
    fn put(&mut self, meant: Vector, point: [f64; 3], starts_span: bool) {
        if !starts_span || self.points.is_empty() {
            self.points.push(point);
        }
        let point = self.points[self.points.len() - 1];
        self.slack = [0, 1, 2].map(|k| worst(self.slack[k], (meant[k] - point[k]).mag()));
    }

    fn error(&self, [u, v]: [f64; 2], z: f64) -> f64 {
        up(self.slack[0] * u + self.slack[1] * v + self.slack[2] * z)
    }

    fn planar(&self, degree: usize, knots: Vec<f64>, weights: Option<Vec<f64>>) -> Option<NurbsCurve> {
        NurbsCurve::planar(degree, knots, self.points.iter().map(|&[u, v, _]| [u, v]).collect(), weights).ok()
    }
}

/// The nearest point of a domain.
fn confined(parameters: Vector, domain: [[f64; 2]; 2]) -> [f64; 3] {
    let [u, v] = [0, 1].map(|k| parameters[k].mid().clamp(domain[k][0], domain[k][1]));
    [u, v, 0.0]
}

/// The knots of Bézier spans from zero to each of `ends` in turn.
fn knots(degree: usize, ends: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut knots: Vec<f64> = repeat_n(0.0, degree + 1).chain(ends.flat_map(|end| repeat_n(end, degree))).collect();
    knots.push(knots[knots.len() - 1]);
    knots
}

/// The parameters of an isoline at `τ`, in the turn that is in the domain at `τ = inner`.
fn along(isoline: &Isoline, trace: &Trace, domain: [[f64; 2]; 2], inner: f64) -> impl Fn(Interval) -> Vector {
    let mut base = ZERO;
    for k in 0..2 {
        let at = isoline.base[k] + if k == isoline.axis { isoline.rate * inner } else { 0.0 };
        let is_angle = trace.body.lathe.is_some_and(|lathe| k == 0 || lathe.round);
        let turns = if is_angle { turns_towards(at, 0.5 * (domain[k][0] + domain[k][1])) } else { 0.0 };
        base[k] = Interval::TAU * turns + isoline.base[k];
    }
    let Isoline { axis, rate, .. } = *isoline;
    move |at| {
        let mut parameters = base;
        parameters[axis] += at * rate;
        parameters
    }
}

impl<'a> Pen<'a> {
    /// Draws an arc of something that is within `stray` of the carrier. `trace_at` gives the trace about a `τ`.
    pub fn stroke(
        &mut self,
        arc: &Arc,
        stray: f64,
        trace_at: impl Fn(&'a Body<'a>, f64) -> Option<Trace<'a>>,
    ) -> Option<Stroke> {
        let mut ends: Vec<[f64; 3]> = arc.cuts.iter().map(|&at| middle(self.carrier.locus.at(at))).collect();
        if arc.closed {
            ends[arc.cuts.len() - 1] = ends[0];
        }
        let (mut segments, mut error_bound) = (Vec::new(), 0.0);
        for (range, ends) in arc.cuts.windows(2).zip(ends.windows(2)) {
            // A meridian of a sphere is another isoline after each pole.
            for trace in self.traces.iter_mut().filter(|trace| trace.body.is_sphere() && !trace.is_parallel()) {
                *trace = trace_at(trace.body, 0.5 * (range[0] + range[1]))?;
            }
            let drawn = self.draw([range[0], range[1]], [ends[0], ends[1]], [0, 0])?;
            error_bound = worst(error_bound, up(drawn.in_model + worst(drawn.on_surfaces, stray + arc.end_error)));
            segments.push(drawn.segment);
        }
        Some(Stroke { segments, error_bound })
    }

    /// The segment over a range of `τ`. It starts and ends exactly in `ends`, whose distance is paid for.
    pub fn draw(&self, range: [f64; 2], ends: [[f64; 3]; 2], sources: [usize; 2]) -> Option<Drawn> {
        let (model, sides, form) =
            if self.carrier.locus.round { self.arc(range, ends)? } else { self.line(range, ends)? };
        let on_surfaces = sides.iter().flatten().fold(0.0, |error, side| worst(error, side.1));
        let ([a_index, b_index], [on_a, on_b]) = (sources, sides.map(|side| side.map(|side| side.0)));
        let segment = Segment::from(parts::Segment { a_index, b_index, curve: model.0, on_a, on_b });
        let segment = form.into_iter().fold(segment, Segment::with_form);
        Some(Drawn { segment, in_model: model.1, on_surfaces })
    }

    /// The result of `draw` for each surface that has parameters.
    fn sides(&self, mut draw: impl FnMut(&Trace, [[f64; 2]; 2]) -> Option<Bounded>) -> Option<[Option<Bounded>; 2]> {
        let mut sides = [None, None];
        for (side, trace) in sides.iter_mut().zip(&self.traces) {
            if let Some(domain) = trace.body.surface.domain() {
                let (curve, error) = draw(trace, domain)?;
                *side = Some((curve, up(error + trace.deviation)));
            }
        }
        Some(sides)
    }

    fn line(&self, range: [f64; 2], ends: [[f64; 3]; 2]) -> Option<(Bounded, [Option<Bounded>; 2], Option<Form>)> {
        let knots = || knots(1, std::iter::once(range[1] - range[0]));
        let sides = self.sides(|trace, domain| {
            let parameters = match &trace.course {
                Course::Isoline(isoline) => range.map(Interval::point).map(along(isoline, trace, domain, 0.0)),
                _ => range.map(|at| trace.local.at(at)),
            };
            let mut net = Net::default();
            parameters.into_iter().for_each(|meant| net.put(meant, confined(meant, domain), false));
            Some((net.planar(1, knots(), None)?, net.error(trace.body.speeds(), 0.0)))
        })?;
        let mut net = Net::default();
        (0..2).for_each(|end| net.put(self.carrier.locus.at(range[end]), ends[end], false));
        let error = net.error([1.0; 2], 1.0);
        let form = (self.style == Style::Exact).then(|| Form::line(ends[0], ends[1]));
        Some(((NurbsCurve::new(1, knots(), net.points, None).ok()?, error), sides, form))
    }

    fn arc(&self, range: [f64; 2], ends: [[f64; 3]; 2]) -> Option<(Bounded, [Option<Bounded>; 2], Option<Form>)> {
        let Carrier { locus, size: radius } = *self.carrier;
        let (angle, widest) = (range[1] - range[0], self.style.widest_half(self.goal / radius));
        let count = (0.5 * angle / widest).ceil().clamp(1.0, 1e6) as usize;
        let mut spans = (angle > 0.0 && count <= MAX_SPANS).then(|| Spans::new(self.style, range, count))?;
        if self.style == Style::Polynomial {
            self.traces.iter().try_for_each(|trace| spans.refine(trace, self.goal))?;
        }
        let mut turning = None;
        let sides = self.sides(|trace, domain| self.on_surface(&spans, trace, domain, &mut turning))?;
        let net = spans.image(&locus, |_, end| ends[end]);
        let error = up(net.error([1.0; 2], 1.0) + radius * (spans.error() + spans.slip));
        let curve = NurbsCurve::new(spans.degree(), spans.knots(), net.points, spans.weights()).ok()?;
        if self.style != Style::Exact {
            return Some(((curve, error), sides, None));
        }
        let (form, form_error) = form::circle(self.carrier, range, 2.0 * spans.slip);
        Some(((curve, worst(error, form_error)), sides, Some(form)))
    }

    /// `turning` keeps the fit of the template's angle, which all isolines share.
    fn on_surface(
        &self,
        spans: &Spans,
        trace: &Trace,
        domain: [[f64; 2]; 2],
        turning: &mut Option<Turning>,
    ) -> Option<Bounded> {
        let (template, radius) = (&spans.templates[0], self.carrier.size);
        let mut net = Net::default();
        let (breaks, error): (Vec<f64>, f64) = match &trace.course {
            Course::Flat => {
                let net = spans.image(&trace.local, |meant, _| confined(meant, domain));
                let error = up(net.error([1.0; 2], 0.0) + radius * spans.error());
                return Some((net.planar(spans.degree(), spans.knots(), spans.weights())?, error));
            }
            Course::Isoline(isoline) => {
                if turning.is_none() {
                    *turning = Turning::new(template, 0.5 * self.goal / radius);
                }
                let turning = turning.as_ref()?;
                let parameters = along(isoline, trace, domain, spans.all[spans.all.len() / 2].middle);
                for span in &spans.all {
                    // Only polynomials are halved, and their angle is linear.
                    let share = 0.5f64.powi(span.level as i32);
                    for (index, &angle) in turning.pieces.iter().flat_map(|piece| piece.1.iter().enumerate()) {
                        let meant = parameters(angle * share + span.middle);
                        net.put(meant, confined(meant, domain), index == 0);
                    }
                }
                let breaks =
                    (0..spans.all.len()).flat_map(|span| turning.pieces.iter().map(move |piece| span as f64 + piece.0));
                // The isoline's own radius is within twice the deviation of the carrier's.
                let error = (radius + 2.0 * trace.deviation) * turning.error + net.error(trace.body.speeds(), 0.0);
                (breaks.collect(), up(error))
            }
            Course::Slanted(parallel) => {
                (self.style == Style::Polynomial).then_some(())?;
                let parameters = along(parallel, trace, domain, spans.all[spans.all.len() / 2].middle);
                for span in &spans.all {
                    let (turned, template) = (trace.local.turned(span.turn), &spans.templates[span.level]);
                    for (index, &control) in template.controls.iter().enumerate() {
                        let angle = parameters(template.angle(index) + span.middle)[0];
                        let meant = [angle, turned.place(control)[2], Interval::ZERO];
                        net.put(meant, confined(meant, domain), index == 0);
                    }
                }
                let error = up(net.error(trace.body.speeds(), 0.0) + radius * spans.error());
                return Some((net.planar(DEGREE, spans.knots(), None)?, error));
            }
            &Course::Askew(lathe) => {
                let step = first_step(template, 0.1 * self.goal / radius);
                let mut fitter = Fitter { lathe, domain, template, goal: self.goal, step, error: 0.0 };
                let (mut pieces, mut breaks) = (Vec::new(), Vec::new());
                for (index, span) in spans.all.iter().enumerate() {
                    fitter.template = &spans.templates[span.level];
                    fitter.add_span(&trace.local.turned(span.turn), &mut pieces)?;
                    breaks.extend(pieces[breaks.len()..].iter().map(|piece| index as f64 + piece.until));
                }
                for (index, control) in pieces.iter().flat_map(|piece| piece.controls.0.iter().enumerate()) {
                    net.put(exact(control.xyz()), control.xyz(), index == 0);
                }
                (breaks, up(fitter.error + net.error(trace.body.speeds(), 0.0)))
            }
        };
        Some((net.planar(DEGREE, knots(DEGREE, breaks.into_iter()), None)?, error))
    }
}

/// The fraction of an exact span over which a polynomial is expected to follow the angle to within `goal`.
fn first_step(template: &Template, goal: f64) -> f64 {
    (goal / 0.015).powf(0.125) / (0.5 * template.half.mid()).tan()
}

/// The template's angle `θ(t)` as polynomials.
#[derive(Debug)]
struct Turning {
    /// Where each ends, as a fraction of the span, and its control points.
    pieces: Vec<(f64, [Interval; DEGREE + 1])>,
    /// Bounds the chord of the unit circle between the two angles.
    error: f64,
}

impl Turning {
    fn new(template: &Template, goal: f64) -> Option<Self> {
        if template.style == Style::Polynomial {
            return Some(Self { pieces: vec![(1.0, std::array::from_fn(|index| template.angle(index)))], error: 0.0 });
        }
        let (lathe, domain) = (Lathe { round: false, base: 1.0, rate: Interval::ZERO }, [[-2.0, 2.0], [0.0; 2]]);
        let mut fitter = Fitter { lathe, domain, template, goal, step: first_step(template, goal), error: 0.0 };
        let circle = Locus { round: true, centre: ZERO, x: exact([1.0, 0.0, 0.0]), y: exact([0.0, 1.0, 0.0]) };
        let mut pieces = Vec::new();
        fitter.add_span(&circle, &mut pieces)?;
        let angles = |piece: Piece| (piece.until, piece.controls.0.map(|control| Interval::point(control[0])));
        Some(Self { pieces: pieces.into_iter().map(angles).collect(), error: fitter.error })
    }
}

#[derive(Clone, Copy, Debug)]
struct Span {
    middle: f64,
    /// The sine and cosine of `middle`.
    turn: (Interval, Interval),
    /// How often it was halved.
    level: usize,
}

impl Span {
    fn new(middle: f64, level: usize) -> Self {
        Self { middle, turn: Interval::point(middle).sin_cos(), level }
    }
}

/// A range of angles in equal spans, some of which may be halved.
#[derive(Debug)]
struct Spans {
    /// One for each level.
    templates: Vec<Template>,
    all: Vec<Span>,
    /// How far the angles at which the spans end can be from an exact division of the range, or of a whole turn.
    slip: f64,
}

impl Spans {
    fn new(style: Style, [start, end]: [f64; 2], count: usize) -> Self {
        let half = 0.5 * (end - start) / count as f64;
        let template = Template::new(style, half);
        let all = (0..count).map(|span| Span::new(start + (2 * span + 1) as f64 * half, 0)).collect();
        let slip = up((template.half - half).mag() + 8.0 * UNIT * (start.abs() + end.abs()));
        Self { templates: vec![template], all, slip }
    }

    /// Halves polynomial spans until one polynomial follows an askew trace over each: a segment's splines share them.
    fn refine(&mut self, trace: &Trace, goal: f64) -> Option<()> {
        let (Course::Askew(lathe), Some(domain)) = (trace.course, trace.body.surface.domain()) else { return Some(()) };
        let mut pending = std::mem::take(&mut self.all);
        pending.reverse();
        while let Some(Span { middle, turn, level }) = pending.pop() {
            // The margin is for starting where the last span ends.
            let mut fitter =
                Fitter { lathe, domain, template: &self.templates[level], goal: 0.8 * goal, step: 1.0, error: 0.0 };
            if fitter.add_span(&trace.local.turned(turn), &mut Vec::new()).is_some() {
                self.all.push(Span { middle, turn, level });
                continue;
            }
            if level == MAX_LEVEL || self.all.len() + pending.len() >= MAX_SPANS {
                return None;
            }
            let half = 0.5 * self.templates[level].half.mid();
            if self.templates.len() == level + 1 {
                self.templates.push(Template::new(Style::Polynomial, half));
            }
            self.slip = up(self.slip + UNIT * (middle.abs() + half));
            pending.extend([half, -half].map(|step| Span::new(middle + step, level + 1)));
        }
        Some(())
    }

    /// Bounds the error of every template.
    fn error(&self) -> f64 {
        self.all.iter().fold(0.0, |error, span| worst(error, self.templates[span.level].error))
    }

    fn degree(&self) -> usize {
        self.templates[0].controls.len() - 1
    }

    fn knots(&self) -> Vec<f64> {
        knots(self.degree(), (1..=self.all.len()).map(|end| end as f64))
    }

    fn weights(&self) -> Option<Vec<f64>> {
        let each = (0..=2 * self.all.len()).map(|index| if index % 2 == 0 { 1.0 } else { self.templates[0].weight });
        (self.templates[0].style == Style::Exact).then(|| each.collect())
    }

    /// The control points on a circle or an ellipse. `end` chooses the first and the last.
    fn image(&self, circle: &Locus, end: impl Fn(Vector, usize) -> [f64; 3]) -> Net {
        let (mut net, last) = (Net::default(), (self.all.len() - 1, self.degree()));
        for (span, &Span { turn, level, .. }) in self.all.iter().enumerate() {
            let turned = circle.turned(turn);
            for (index, &control) in self.templates[level].controls.iter().enumerate() {
                let meant = turned.place(control);
                let point = match (span, index) {
                    (0, 0) => end(meant, 0),
                    place if place == last => end(meant, 1),
                    _ => middle(meant),
                };
                net.put(meant, point, index == 0);
            }
        }
        net
    }
}
