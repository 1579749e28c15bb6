//! A scene as binary glTF 2.0.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::io::{self, Write};
use std::sync::Arc;

use certisect_geometry::{Bounds, Frame};
use certisect_solid::Mesh;
use certisect_space::ranges::around;
use certisect_space::vector::{add, cross, norm, scale, sub, unit};
use serde_json::{Value, json};

use super::{Look, Mark, Position, Scene};

/// Marks are at least this share of the scene's size in radius, and lines this share.
const BALL_RADIUS: f64 = 6e-3;
const LINE_RADIUS: f64 = 1.2e-3;

/// The name and the linear colour of each [`Look`], in its order.
const MATERIALS: [(&str, [f64; 3]); 7] = [
    ("a", [0.45, 0.5, 0.58]),
    ("b", [0.62, 0.45, 0.28]),
    ("clashing", [0.85, 0.25, 0.2]),
    ("proved", [0.003, 0.1, 0.6]),
    ("contact", [0.9, 0.35, 0.0]),
    ("overlap", [0.0, 0.4, 0.18]),
    ("clash or unresolved", [0.8, 0.0, 0.01]),
];

/// Corners with their normals, and triangles of them.
#[derive(Default)]
struct Geometry {
    corners: Vec<[[f32; 3]; 2]>,
    indices: Vec<u32>,
}

impl Geometry {
    /// Corners are split where faces meet at an angle. They count from `origin`, to save the digits of single precision.
    fn of_mesh(mesh: &Mesh, origin: Position) -> Self {
        let (mut all, mut numbers) = (Self::default(), BTreeMap::new());
        for ((triangle, normals), face) in mesh.triangles().iter().zip(mesh.normals()).zip(mesh.faces()) {
            for (&corner, &normal) in triangle.iter().zip(normals) {
                let normal = if (norm(normal.map(f64::from)) - 1.0).abs() < 1e-4 { normal } else { [0.0, 0.0, 1.0] };
                let number =
                    numbers.entry((corner, *face, normal.map(|x| (x * 16.0).round() as i8))).or_insert_with(|| {
                        all.corners.push([sub(mesh.positions()[corner as usize], origin).map(|x| x as f32), normal]);
                        all.corners.len() as u32 - 1
                    });
                all.indices.push(*number);
            }
        }
        all
    }

    /// A skin over rings of `sides` points, each ring given by its corners' positions and normals.
    fn of_rings(sides: u32, rings: impl Iterator<Item = impl Fn(f64) -> [Position; 2]>) -> Self {
        let mut all = Self::default();
        for (ring, corner) in (0..).zip(rings) {
            let corners = (0..sides).map(|k| corner(2.0 * PI * f64::from(k) / f64::from(sides)));
            all.corners.extend(corners.map(|corner| corner.map(|vector| vector.map(|x| x as f32))));
            for [a, b] in (0..sides).filter(|_| ring > 0).map(|k| [k, (k + 1) % sides].map(|k| ring * sides + k)) {
                all.indices.extend([a - sides, b - sides, b, a - sides, b, a]);
            }
        }
        all
    }

    fn unit_ball() -> Self {
        let ring = |step: u32| {
            let (across, up) = (PI * f64::from(step) / 8.0).sin_cos();
            move |angle: f64| [[across * angle.cos(), across * angle.sin(), -up]; 2]
        };
        Self::of_rings(16, (0..=8).map(ring))
    }

    /// Viewers draw lines one pixel wide, and hide them in the faces that they lie on.
    fn tube(points: &[Position], origin: Position, radius: f64) -> Self {
        let mut side = [0.36, 0.48, 0.8];
        let chords = points.windows(2).filter(|chord| norm(sub(chord[1], chord[0])).is_normal());
        let rings = chords.flat_map(|chord| {
            let along = unit(sub(chord[1], chord[0]));
            let up = [side, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
                .map(|guess| cross(along, guess))
                .into_iter()
                .find(|up| norm(*up) > 0.1);
            let up = unit(up.unwrap_or(side));
            side = cross(up, along);
            [chord[0], chord[1]].map(|centre| {
                move |angle: f64| {
                    let normal = add(scale(side, angle.cos()), scale(up, angle.sin()));
                    [add(sub(centre, origin), scale(normal, radius)), normal]
                }
            })
        });
        Self::of_rings(5, rings)
    }
}

#[derive(Default)]
struct Document {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    /// The mesh of each geometry in each look.
    known: BTreeMap<(usize, Look), usize>,
}

impl Document {
    fn view(&mut self, words: impl Iterator<Item = [u8; 4]>, mut view: Value) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(words.flatten());
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), start.into(), (self.bytes.len() - start).into());
        self.views.push(view);
        self.views.len() - 1
    }

    /// The first of the accessors of its positions, normals and indices. None if it is empty, or too large for glTF.
    fn store(&mut self, Geometry { corners, indices }: Geometry) -> Option<usize> {
        let numbers = corners.as_flattened().as_flattened();
        (!indices.is_empty() && numbers.iter().all(|x| x.is_finite())).then_some(())?;
        let bounds = around(corners.iter().map(|corner| corner[0].map(f64::from)));
        let own = self.view(numbers.iter().map(|x| x.to_le_bytes()), json!({"target": 34962, "byteStride": 24}));
        let triangles = self.view(indices.iter().map(|index| index.to_le_bytes()), json!({"target": 34963}));
        let [min, max] = [0, 1].map(|end| bounds.map(|range| range[end]));
        self.accessors.extend([
            json!({"bufferView": own, "componentType": 5126, "type": "VEC3", "count": corners.len(), "min": min, "max": max}),
            json!({"bufferView": own, "byteOffset": 12, "componentType": 5126, "type": "VEC3", "count": corners.len()}),
            json!({"bufferView": triangles, "componentType": 5125, "type": "SCALAR", "count": indices.len()}),
        ]);
        Some(self.accessors.len() - 3)
    }

    fn place(&mut self, name: &str, geometry: Option<usize>, look: Look, axes: [Position; 3], origin: Position) {
        let Some(first) = geometry else { return };
        let mesh = *self.known.entry((first, look)).or_insert_with(|| {
            let attributes = json!({"POSITION": first, "NORMAL": first + 1});
            self.meshes.push(
                json!({"primitives": [{"attributes": attributes, "indices": first + 2, "material": look as usize}]}),
            );
            self.meshes.len() - 1
        });
        let columns = [axes[0], axes[1], axes[2], origin].into_iter().zip([0.0, 0.0, 0.0, 1.0]);
        let matrix: Vec<f64> = columns.flat_map(|([x, y, z], w)| [x, y, z, w]).collect();
        self.nodes.push(json!({"name": name, "mesh": mesh, "matrix": matrix}));
    }
}

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let (mut document, mut stored, mut corners) = (Document::default(), BTreeMap::new(), Vec::new());
    for (part, look, _) in &scene.parts {
        let (geometry, bounds) = *stored.entry(Arc::as_ptr(&part.mesh)).or_insert_with(|| {
            let bounds = Bounds::around(part.mesh.positions().iter().copied()).unwrap_or(Bounds::point([0.0; 3]));
            (document.store(Geometry::of_mesh(&part.mesh, bounds.center())), bounds)
        });
        document.place(&part.name, geometry, *look, part.frame.axes(), part.frame.to_model(bounds.center()));
        corners.extend([0, 1].map(|end| part.frame.to_model(bounds.ranges().map(|range| range[end]))));
    }
    let points = scene.marks.iter().flat_map(|(_, _, mark)| match mark {
        Mark::Line(points) => &points[..],
        Mark::Ball(centre, _) => std::slice::from_ref(centre),
    });
    let all = if corners.is_empty() { Bounds::around(points.copied()) } else { Bounds::around(corners) };
    let size = all.map(|bounds| bounds.size()).filter(|size| size.is_normal()).unwrap_or(1.0);
    let (mut ball, upright) = (None, Frame::default().axes());
    for (name, look, mark) in &scene.marks {
        match mark {
            Mark::Line(points) => {
                let origin = points.first().copied().unwrap_or_default();
                let geometry = document.store(Geometry::tube(points, origin, LINE_RADIUS * size));
                document.place(name, geometry, *look, upright, origin);
            }
            Mark::Ball(centre, radius) => {
                let geometry = *ball.get_or_insert_with(|| document.store(Geometry::unit_ball()));
                document.place(
                    name,
                    geometry,
                    *look,
                    upright.map(|axis| scale(axis, radius.max(BALL_RADIUS * size))),
                    *centre,
                );
            }
        }
    }
    // The findings lie inside the parts, which must let them show.
    let material = |(index, (name, [red, green, blue])): (usize, (&str, Position))| {
        let is_glass = index <= Look::Clashing as usize && !scene.marks.is_empty();
        let colour = json!({"baseColorFactor": [red, green, blue, if is_glass { 0.35 } else { 1.0 }], "metallicFactor": 0.0, "roughnessFactor": 0.6});
        json!({"name": name, "pbrMetallicRoughness": colour, "doubleSided": true, "alphaMode": if is_glass { "BLEND" } else { "OPAQUE" }})
    };
    let Document { bytes, views, accessors, meshes, mut nodes, .. } = document;
    // glTF is in metres, with y upward.
    let mut root = json!({"name": "Certisect", "rotation": [-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2], "scale": [1e-3, 1e-3, 1e-3]});
    let mut json = json!({"asset": {"version": "2.0", "generator": "Certisect"}, "scene": 0, "scenes": [{"nodes": [nodes.len()]}]});
    // An empty list is not valid glTF.
    if !nodes.is_empty() {
        root["children"] = (0..nodes.len()).collect();
        (json["buffers"], json["materials"]) =
            (json!([{"byteLength": bytes.len()}]), MATERIALS.into_iter().enumerate().map(material).collect());
        (json["bufferViews"], json["accessors"], json["meshes"]) = (views.into(), accessors.into(), meshes.into());
    }
    nodes.push(root);
    json["nodes"] = nodes.into();
    let mut text = serde_json::to_vec(&json)?;
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunks = [(b"JSON", &text), (b"BIN\0", &bytes)].into_iter().filter(|chunk| !chunk.1.is_empty());
    let length = u32::try_from(12 + chunks.clone().map(|chunk| 8 + chunk.1.len()).sum::<usize>());
    let length = length.map_err(|_| io::Error::new(io::ErrorKind::FileTooLarge, "GLB cannot hold more than 4 GiB"))?;
    out.write_all(&[*b"glTF", 2_u32.to_le_bytes(), length.to_le_bytes()].concat())?;
    chunks.into_iter().try_for_each(|(kind, content)| {
        out.write_all(&[(content.len() as u32).to_le_bytes(), *kind].concat())?;
        out.write_all(content)
    })
}
