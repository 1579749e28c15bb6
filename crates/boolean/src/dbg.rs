use crate::net::Net;
use certisect_space::vector::distance;
pub(crate) fn dump(net: &Net, input: &crate::input::Input, at: [f64; 3]) {
    let Some(r) = std::env::var("DUMP").ok().and_then(|r| r.parse::<f64>().ok()) else { return };
    eprintln!("--- tolerance {:e} at {at:?}", input.tolerance);
    for (i, v) in net.vertices.iter().enumerate().filter(|v| distance(v.1.position, at) <= r) {
        eprintln!("v{i} {:.7?} reach {:.1e}", v.position, v.reach);
    }
    for (i, e) in net.edges.iter().enumerate().filter(|e| !e.1.curve.path.feet(at, r).is_empty()) {
        let c = &e.curve;
        let kind = match &c.path {
            crate::path::Path::Line(_) => "line".into(),
            crate::path::Path::Arc(a) => format!("arc{:.3}", a.radius),
            crate::path::Path::Spline(s) => format!("spl{}", s.len()),
        };
        eprintln!(
            "e{i} {:?} {kind} len {:.2e} reach {:.1e} err {:.0e} sh {:?} b {:?} o {:?} t {:.3?} {:.3?}",
            e.ends,
            c.path.length(),
            c.reach,
            c.error,
            c.sheets,
            c.borders.iter().map(|b| (b.0, b.1 as u8)).collect::<Vec<_>>(),
            c.owner,
            c.path.tangent(0.0),
            c.path.tangent(c.path.end())
        );
    }
}
