//! Surfaces in the form that the solver takes, and the pairs that two of them make.

use std::sync::OnceLock;

use certisect_geometry::known::KnownSurface;
use certisect_geometry::{ElementaryKind, Frame, Intersection, Reason, Settings, Surface};

use crate::elementary::{Style, closed_form, leaving_room};
use crate::limits::seam_gap;
use crate::network::{Network, Span, import};
use crate::numeric::V4;
use crate::pair::solve;
use crate::sheet::Sheet;
use crate::space::Aabb;
use crate::system::{Field, Pair, System};

#[derive(Debug)]
enum Form {
    Sheets(Vec<Sheet>),
    /// An unbounded plane is a sheet against a sheet, and an equation against an equation.
    Plane(Frame),
    Implicit,
}

/// A surface that is ready to be intersected any number of times.
#[derive(Debug)]
pub struct Prepared {
    surface: Surface,
    form: Form,
    field: OnceLock<Option<Field>>,
}

impl Prepared {
    /// The settings decide how near two opposite edges must be to count as a seam.
    pub fn new(surface: &Surface, settings: &Settings) -> Self {
        let form = match surface.known() {
            KnownSurface::Elementary(plane) if plane.kind() == ElementaryKind::Plane && plane.domain().is_none() => {
                Form::Plane(*plane.frame())
            }
            KnownSurface::Implicit => Form::Implicit,
            KnownSurface::Nurbs(_) | KnownSurface::Elementary(_) | KnownSurface::Formulas => {
                Form::Sheets(Sheet::all_of(surface, seam_gap(settings)))
            }
        };
        Self { surface: surface.clone(), form, field: OnceLock::new() }
    }

    fn field(&self) -> Option<&Field> {
        self.field.get_or_init(|| self.surface.equation().map(|equation| Field::new(&equation))).as_ref()
    }

    /// The network of two surfaces, with `self`'s parameters first.
    pub(crate) fn meet(&self, other: &Self, settings: &Settings, edges_count: bool) -> Network {
        if let Some(found) = closed_form(&self.surface, &other.surface, settings, Style::Polynomial) {
            let mut rest = Intersection::empty(settings.tolerance());
            let network = import(found, &mut rest);
            if rest.is_empty() {
                return network;
            }
        }
        let settings = &*leaving_room(&self.surface, &other.surface, settings);
        crate::ode::traced([&self.surface, &other.surface], settings, |own| self.fit_pair(other, own, edges_count))
    }

    fn fit_pair(&self, other: &Self, settings: &Settings, edges_count: bool) -> Network {
        let window = Aabb::of_bounds(&settings.extent());
        let mut network = Network::default();
        let mut add = |pair: Pair, window: Aabb| {
            network.append(network_of(&System::new(pair, window, false), settings, edges_count))
        };
        match (&self.form, &other.form) {
            (Form::Sheets(ours), Form::Sheets(theirs)) => {
                for (a, b) in ours
                    .iter()
                    .flat_map(|a| theirs.iter().map(move |b| (a, b)))
                    .filter(|(a, b)| are_near(a, b, settings))
                {
                    add(Pair::Sheets(a, b), window);
                }
            }
            (Form::Sheets(sheets), Form::Plane(frame)) => {
                for sheet in sheets {
                    let bounds = sheet.bounds().intersection(window.inflated(V4::splat(settings.gap()).truncated()));
                    add(
                        Pair::Sheets(sheet, &Sheet::of_plane(frame, if bounds.is_empty() { window } else { bounds })),
                        window,
                    );
                }
            }
            (Form::Sheets(sheets), Form::Implicit) => {
                sheets
                    .iter()
                    .flat_map(|sheet| Some(Pair::SheetAndField(sheet, other.field()?)))
                    .for_each(|pair| add(pair, window));
            }
            (_, Form::Sheets(_)) => {
                network = other.fit_pair(self, settings, edges_count);
                network.mirror();
            }
            _ => match (self.field(), other.field(), settings.bounds()) {
                (Some(f), Some(g), Some(bounds)) => add(Pair::Fields(f, g), Aabb::of_bounds(&bounds)),
                _ => network.unresolved.push((Aabb::EVERYTHING, Reason::Degenerate)),
            },
        }
        network
    }

    /// Where the surface meets itself.
    pub(crate) fn meet_itself(&self, settings: &Settings) -> Network {
        crate::ode::traced([&self.surface; 2], settings, |own| self.fit_itself(own))
    }

    fn fit_itself(&self, settings: &Settings) -> Network {
        let (window, mut network) = (Aabb::of_bounds(&settings.extent()), Network::default());
        match &self.form {
            Form::Sheets(sheets) => {
                for (index, a) in sheets.iter().enumerate() {
                    for b in sheets[index..].iter().filter(|b| are_near(a, b, settings)) {
                        let same = std::ptr::eq(a, b);
                        network.append(network_of(&System::new(Pair::Sheets(a, b), window, same), settings, same));
                    }
                }
            }
            Form::Plane(_) => {}
            // An equation has no two parameters for one point; its singular points are a different question.
            Form::Implicit => network.unresolved.push((window, Reason::Degenerate)),
        }
        network
    }
}

fn are_near(a: &Sheet, b: &Sheet, settings: &Settings) -> bool {
    a.bounds().inflated(V4::splat(settings.gap())).meets(b.bounds())
}

/// Unless `edges_count`, contacts of an edge with an edge are left out: they are how surfaces are put together.
fn network_of(system: &System, settings: &Settings, edges_count: bool) -> Network {
    let mut network = solve(system, settings);
    if edges_count {
        return network;
    }
    let domain = system.domain();
    // Each surface has one edge that all of `bounds` is near.
    let on_edges = |bounds: Aabb, speeds: V4, error: f64| {
        let depth = (bounds.hi - domain.lo).min(domain.hi - bounds.lo) * speeds;
        [0, 2].into_iter().all(|k| depth[k].min(depth[k + 1]) <= 4.0 * (error + settings.gap()))
    };
    let is_joint = |span: &Span| span.contact && on_edges(span.params.bounds(), system.pace(span.piece), span.error);
    network.paths.retain(|path| !path.spans.iter().all(is_joint));
    let mut used = vec![false; network.spots.len()];
    network.paths.iter().flat_map(|path| path.ends).filter_map(|end| end.spot).for_each(|spot| used[spot] = true);
    let kept: Vec<bool> = network
        .spots
        .iter()
        .zip(used)
        .map(|(spot, used)| {
            used || !on_edges(Aabb::of_points([spot.x]), system.pace(system.locate(spot.x)), spot.radius + spot.reach)
        })
        .collect();
    for spot in network.paths.iter_mut().flat_map(|path| &mut path.ends).flat_map(|end| &mut end.spot) {
        *spot = kept[..*spot].iter().filter(|&&kept| kept).count();
    }
    let mut flags = kept.iter();
    network.spots.retain(|_| flags.next() == Some(&true));
    network
}
