use crate::Auto;
use certisect_geometry::{
    Curve, ImplicitCurve, Intersection, IntersectionPoint, NurbsCurve, Reason, Settings, Shape, Unresolved,
};
use certisect_incidence::{CharacteristicPoints, ClosestPoint, Distance, Implicitization, ImplicitizationError};
use certisect_interval::BigRational;
use std::fmt::Debug;

items! {
    CharacteristicPoints {
        border, horizontal, vertical, singular: fn(&CharacteristicPoints) -> &[IntersectionPoint];
        unresolved: fn(&CharacteristicPoints) -> &[Unresolved];
    }
    certisect_incidence {
        characteristic_points: fn(&ImplicitCurve, &Settings) -> Option<CharacteristicPoints>;
        distance: fn(&[Shape], &[Shape], &Settings) -> Option<Distance>;
        intersect: fn(&Shape, &Shape, &Settings) -> Intersection;
        self_intersect: fn(&Curve, &Settings) -> Intersection;
    }
    ClosestPoint {
        index: fn(&ClosestPoint) -> usize;
        position: fn(&ClosestPoint) -> [f64; 3];
        parameters: fn(&ClosestPoint) -> Option<[f64; 2]>;
    }
    Distance {
        lower, upper: fn(&Distance) -> f64;
        on_a, on_b: fn(&Distance) -> &ClosestPoint;
        unresolved: fn(&Distance) -> Option<Reason>;
    }
    Implicitization {
        new: fn(&NurbsCurve, usize) -> Result<Implicitization, ImplicitizationError>;
        contains: fn(&Implicitization, &[BigRational; 2]) -> bool;
        parameter: fn(&Implicitization, &[BigRational; 2]) -> Option<BigRational>;
        curve: fn(&Implicitization) -> ImplicitCurve;
    }
    ImplicitizationError { NotPlanar, NoSuchSpan, Degree, Point: fn(usize) -> ImplicitizationError; }
}

traits! {
    (CharacteristicPoints): impl Auto + Clone + Debug + Default + PartialEq;
    (ClosestPoint, Distance): impl Auto + Clone + Debug + PartialEq;
    (Implicitization): impl Auto + Clone + Debug + Eq;
    (ImplicitizationError): impl Auto + Copy + Eq + std::error::Error;
}

fn terms(value: &Implicitization) -> impl Iterator<Item = ([usize; 2], &BigRational)> {
    Implicitization::terms(value)
}

reexports! {
    certisect_incidence = certisect_interval: BigRational;
}
