//! Solids as binary STL.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Arc;

use certisect_solid::PlacedMesh;
use certisect_space::vector::{cross, norm, sub, unit};

pub(super) fn write(solids: Vec<&PlacedMesh>, out: &mut dyn Write) -> io::Result<()> {
    let refusal = |cause: String| io::Error::new(io::ErrorKind::InvalidData, cause);
    for solid in &solids {
        let coordinates = solid.mesh.positions().iter().flat_map(|&position| solid.frame.to_model(position));
        let furthest = coordinates.fold(0.0, |most, x| x.abs().max(most)) as f32;
        let spacing = furthest.next_up() - furthest;
        if f64::from(spacing) > solid.tolerance {
            return Err(refusal(format!(
                "{} reaches the coordinate {furthest:e}, where the numbers of STL are {spacing:e} apart, which is more than the \
                 tolerance {:e}; move it nearer to the origin, or take a coarser tolerance",
                solid.name, solid.tolerance as f32
            )));
        }
    }
    let mut checked = BTreeSet::new();
    for solid in solids.iter().filter(|solid| checked.insert(Arc::as_ptr(&solid.mesh))) {
        if let Some(leak) = solid.mesh.leak() {
            let [x, y, z] = solid.frame.to_model(leak).map(|x| x as f32);
            return Err(refusal(format!(
                "the mesh of {} does not close at ({x}, {y}, {z}); try a finer tolerance",
                solid.name
            )));
        }
    }
    // A triangle whose corners fall together in single precision has neighbours that meet without it.
    let triangles = || {
        let placed = solids.iter().flat_map(|solid| {
            let corner =
                |index: u32| solid.frame.to_model(solid.mesh.positions()[index as usize]).map(|x| x as f32 + 0.0);
            solid.mesh.triangles().iter().map(move |triangle| triangle.map(corner))
        });
        placed.filter(|[a, b, c]| a != b && b != c && c != a)
    };
    let most = solids.iter().map(|solid| solid.mesh.triangles().len()).sum::<usize>();
    u32::try_from(most).map_err(|_| refusal(format!("STL cannot hold {most} triangles")))?;
    let count = triangles()
        .try_fold(0_u32, |count, corners| corners.as_flattened().iter().all(|x| x.is_finite()).then_some(count + 1));
    let count = count.ok_or_else(|| refusal("the coordinates are too large for STL".to_string()))?;
    if count == 0 {
        let cause = match solids.is_empty() {
            true => "STL holds solids, and there is none",
            false => "the solids are too small for the numbers of STL at their distance from the origin",
        };
        return Err(refusal(cause.to_string()));
    }
    write!(out, "{:80}", "Certisect")?;
    out.write_all(&count.to_le_bytes())?;
    for corners in triangles() {
        let [a, b, c] = corners.map(|corner| corner.map(f64::from));
        let normal = cross(sub(b, a), sub(c, a));
        let normal = if norm(normal) > 0.0 { unit(normal).map(|x| x as f32) } else { [0.0; 3] };
        normal.iter().chain(corners.as_flattened()).try_for_each(|x| out.write_all(&x.to_le_bytes()))?;
        out.write_all(&[0; 2])?;
    }
    Ok(())
}
