use certisect_enclosure::{Cover, Welding};
use certisect_expr::Expr;
use certisect_geometry::{ParametricSurface, Surface};

use super::*;
use crate::proof::small::is_small;

fn sheet(y: &str, z: &str) -> Sheet {
    let coordinates = ["u", y, z].map(|text| Expr::parse(text, &["u", "v"]).unwrap());
    let surface = Surface::from(ParametricSurface::new(coordinates, [[-1.0, 1.0]; 2]).unwrap());
    Sheet::of_surface(&surface, &Welding::new(0.0)).unwrap().remove(0)
}

fn outlook(blur: f64) -> Outlook {
    let radii = [[0.1; 2], [0.1; 2], [0.2, 0.114]];
    Outlook { piece: [0; 2], centre: [0.0; 2], radii, steady: 0, frame: Frame::default(), blur }
}

/// The curve (v², v³ − a v) has a loop over |v| ≤ √a, which is longer than 2a.
#[test]
fn a_loop_is_never_taken_for_a_shorter_one() {
    for a in [1e-9, 1e-6, 1e-3] {
        let fold = sheet("v^2", &format!("v^3 - {a:e}*v"));
        assert!(Fold::cusps(&fold, &outlook(0.0), 2.0 * a).is_err(), "{a}");
        assert!(Fold::cusps(&fold, &outlook(0.0), 40.0 * a).is_ok(), "{a}");
    }
    assert!(Fold::cusps(&sheet("v^2", "v^3"), &outlook(0.0), 1e-12).is_ok());
}

/// The same loop is 0.77 a^1.5 thick, and the surface is 0.114 a from one without it.
#[test]
fn a_blur_hides_only_what_is_that_near_to_a_cusp() {
    let fold = sheet("v^2", "v^3 - 1e-3*v");
    assert!(Fold::cusps(&fold, &outlook(1e-3), 1e-9).is_ok());
    assert!(Fold::cusps(&fold, &outlook(1e-4), 1e-9).is_err());
}

#[test]
fn a_sheet_that_lies_back_on_itself_or_has_a_swallowtail_is_no_cusp() {
    assert!(Fold::cusps(&sheet("v^2", "v^4"), &outlook(1e-3), 1e-6).is_err());
    let swallowtail = sheet("4*v^3 + 0.02*u*v", "3*v^4 + 0.01*u*v^2");
    assert!(matches!(Fold::cusps(&swallowtail, &outlook(0.0), 1e-6), Err(Unsettled::Turns)));
}

#[test]
fn a_box_is_small_only_if_its_slices_are() {
    let (fold, mut cover) = (sheet("v^2", "v^3 - 1e-4*v"), Cover::default());
    for (limit, expected) in [(2e-4, false), (2e-3, true)] {
        let region = ([0.0; 2], [0.01; 2]);
        assert!(fold.cover(Some([0; 2]), region, &mut cover));
        assert_eq!(is_small(&fold, Some([0; 2]), region, limit, &mut cover), expected);
    }
}
