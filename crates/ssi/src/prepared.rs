//! Surfaces in the form that the solver takes, and the pairs that two of them make.

use std::sync::OnceLock;

use certisect_enclosure::{Field, Sheet, Welding};
use certisect_geometry::known::KnownSurface;
use certisect_geometry::{Elementary, ElementaryKind, Frame, Intersection, Reason, Settings, Surface};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::elementary::{Style, closed_form, is_proved, leaving_room, on_axis};
use crate::guess::likeness::likeness;
use crate::joints::Joints;
use crate::limits::{seam_gap, widest_weld};
use crate::network::Network;
use crate::pair::solve;
use crate::proof::import::import;
use crate::proof::system::{Pair, System};

#[derive(Debug)]
enum Form {
    Sheets(Vec<Sheet>),
    /// An unbounded plane is a sheet against a sheet, and an equation against an equation.
    Plane(Frame),
    Implicit,
    /// The run was stopped while the sheets were being made.
    Stopped(Reason),
}

/// A surface that is ready to be intersected any number of times.
#[derive(Debug)]
pub struct Prepared {
    surface: Surface,
    form: Form,
    field: OnceLock<Option<Field>>,
    round: OnceLock<Option<Elementary>>,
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
                let must_stop = &|| settings.interrupted().is_some();
                let welding =
                    Welding::new(seam_gap(settings)).or_doubtful_up_to(widest_weld(settings)).until(must_stop);
                let stopped = || Form::Stopped(settings.interrupted().unwrap_or(Reason::Cancelled));
                Sheet::of_surface(surface, &welding).map_or_else(stopped, Form::Sheets)
            }
        };
        Self { surface: surface.clone(), form, field: OnceLock::new(), round: OnceLock::new() }
    }

    fn field(&self) -> Option<&Field> {
        self.field.get_or_init(|| self.surface.equation().map(|equation| Field::new(&equation))).as_ref()
    }

    /// The sphere or the torus that the surface is, or seems to be a part of. No polynomial is.
    fn round(&self) -> Option<&Elementary> {
        let model = match &self.surface {
            Surface::Elementary(own) => own,
            Surface::Nurbs(spline) if spline.weights().is_none() => return None,
            other => self.round.get_or_init(|| likeness(other)).as_ref()?,
        };
        matches!(model.kind(), ElementaryKind::Sphere { .. } | ElementaryKind::Torus { .. }).then_some(model)
    }

    /// The overlap of two surfaces on one sphere or torus.
    fn coincide(&self, other: &Self, settings: &Settings) -> Option<Network> {
        let (Form::Sheets(ours), Form::Sheets(theirs)) = (&self.form, &other.form) else { return None };
        let ([a], [b]) = (&ours[..], &theirs[..]) else { return None };
        let models = [self.round()?, other.round()?];
        let model = models[usize::from(matches!(other.surface, Surface::Elementary(_)))];
        let system = System::new(Pair::Sheets(a, b), Aabb::from(settings.extent()), false);
        crate::coincident::overlap(&system, [(&self.surface, a), (&other.surface, b)], model, settings)
    }

    /// The network of two surfaces, with `self`'s parameters first.
    pub(crate) fn meet(&self, other: &Self, settings: &Settings, joints: Joints) -> Network {
        if let Some(found) = closed_form(&self.surface, &other.surface, settings, Style::Polynomial)
            // Only the general method tells a joint from a finding.
            && (matches!(joints, Joints::None) || is_proved(&found))
        {
            let mut rest = Intersection::empty(settings.tolerance());
            let network = import(found, &mut rest);
            if rest.is_empty() {
                return network;
            }
        }
        if let Some(network) = matches!(joints, Joints::None).then(|| self.coincide(other, settings)).flatten() {
            return network;
        }
        let settings = &*leaving_room(&self.surface, &other.surface, settings);
        crate::ode::traced([&self.surface, &other.surface], settings, |own| self.fit_pair(other, own, joints))
    }

    fn fit_pair(&self, other: &Self, settings: &Settings, joints: Joints) -> Network {
        let window = Aabb::from(settings.extent());
        let of_pair = |pair: Pair, window: Aabb| network_of(&System::new(pair, window, false), settings, joints);
        match (&self.form, &other.form) {
            (Form::Stopped(reason), _) | (_, Form::Stopped(reason)) => Network::unresolved(window, *reason),
            (Form::Sheets(ours), Form::Sheets(theirs)) => gather(ours, settings, |a| {
                let near = theirs.iter().filter(|b| are_near(a, b, settings));
                gather(near, settings, |b| of_pair(Pair::Sheets(a, b), window))
            }),
            (Form::Sheets(sheets), Form::Plane(frame)) => gather(sheets, settings, |sheet| {
                let bounds = sheet.bounds().intersection(window.inflated(V4::splat(settings.gap()).truncated()));
                let plane = Sheet::of_plane(frame, if bounds.is_empty() { window } else { bounds });
                of_pair(Pair::Sheets(sheet, &plane), window)
            }),
            (Form::Sheets(sheets), Form::Implicit) => gather(sheets, settings, |sheet| match other.field() {
                Some(field) => of_pair(Pair::SheetAndField(sheet, field), window),
                None => Network::unresolved(sheet.bounds(), Reason::Degenerate),
            }),
            (_, Form::Sheets(_)) => {
                let mut network = other.fit_pair(self, settings, joints);
                network.mirror();
                network
            }
            _ => match (self.field(), other.field(), settings.bounds()) {
                (Some(f), Some(g), Some(bounds)) => of_pair(Pair::Fields(f, g), Aabb::from(bounds)),
                _ => Network::unresolved(Aabb::EVERYTHING, Reason::Degenerate),
            },
        }
    }

    /// Where the surface meets itself.
    pub(crate) fn meet_itself(&self, settings: &Settings) -> Network {
        if let Surface::Elementary(own) = &self.surface
            && let Some(found) = on_axis(own, settings)
        {
            return import(found, &mut Intersection::empty(settings.tolerance()));
        }
        crate::ode::traced([&self.surface; 2], settings, |own| self.fit_itself(own))
    }

    fn fit_itself(&self, settings: &Settings) -> Network {
        let window = Aabb::from(settings.extent());
        match &self.form {
            Form::Sheets(sheets) => gather(sheets.iter().enumerate(), settings, |(index, a)| {
                gather(sheets[index..].iter().filter(|b| are_near(a, b, settings)), settings, |b| {
                    let joints = self.surface.domain().map_or(Joints::None, Joints::Cuts);
                    network_of(&System::new(Pair::Sheets(a, b), window, std::ptr::eq(a, b)), settings, joints)
                })
            }),
            Form::Plane(_) => Network::default(),
            // An equation has no two parameters for one point; its singular points are a different question.
            Form::Implicit => Network::unresolved(window, Reason::Degenerate),
            Form::Stopped(reason) => Network::unresolved(window, *reason),
        }
    }
}

fn are_near(a: &Sheet, b: &Sheet, settings: &Settings) -> bool {
    a.bounds().inflated(V4::splat(settings.gap())).meets(b.bounds())
}

/// The networks of all the items as one. If the run is stopped between two of them, the model is unresolved.
fn gather<T>(items: impl IntoIterator<Item = T>, settings: &Settings, network_of: impl Fn(T) -> Network) -> Network {
    let mut network = Network::default();
    for item in items {
        if let Some(reason) = settings.interrupted() {
            network.unresolved.push((Aabb::from(settings.extent()), reason));
            break;
        }
        network.append(network_of(item));
    }
    network
}

fn network_of(system: &System, settings: &Settings, joints: Joints) -> Network {
    let mut network = solve(system, settings, &[Aabb::EVERYTHING]);
    joints.leave_out(system, settings.gap(), &mut network);
    network
}
