//! Lists of Bézier patches: a count, then for each patch two degrees and its control points.

use certisect_brep::Face;
use certisect_geometry::{NurbsSurface, Surface};

use super::error::{CadError, Guard, MAX_DEGREE, MAX_FACES, excerpt};
use super::{CadFile, Reading};

/// Reads a BPT file. Numbers are separated by white space or commas, and `#` starts a comment.
///
/// # Errors
///
/// If the file is corrupt, ends early, or goes on after its last patch.
pub fn read_bpt(text: &str) -> Result<CadFile, CadError> {
    let lines = text.lines().flat_map(|line| line.split('\r')).zip(1..);
    let words = lines.flat_map(|(line, number)| {
        let content = line.split('#').next().unwrap_or_default();
        content
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .map(move |word| (word, number))
    });
    let mut words = Words { words, line: 1 };
    let (mut reading, guard) = (Reading::default(), Guard::for_text(text));
    for patch in 1..=words.count("the number of patches", 0, MAX_FACES)? {
        let mut count = || words.count(&format!("a degree of patch {patch}"), 1, MAX_DEGREE).map(|degree| degree + 1);
        let [rows, columns] = [count()?, count()?];
        let (line, mut net) = (words.line, vec![vec![[0.0; 3]; columns]; rows]);
        for coordinate in net.iter_mut().flatten().flatten() {
            *coordinate = words.number(|| format!("a coordinate of patch {patch}"))?;
        }
        let surface = NurbsSurface::bezier(net, None).map_err(|error| CadError::corrupt(line, format!("{error:#}")))?;
        let face = Face::new(format!("patch {patch}"), Surface::Nurbs(surface));
        guard.hold_face(&face, line)?;
        reading.faces.push(face);
    }
    match words.words.next() {
        Some((word, line)) => {
            Err(CadError::corrupt(line, format!("{} follows the last patch; is the count right?", excerpt(word))))
        }
        None => reading.finish(),
    }
}

struct Words<I> {
    words: I,
    line: usize,
}

impl<'a, I: Iterator<Item = (&'a str, usize)>> Words<I> {
    fn number(&mut self, what: impl Fn() -> String) -> Result<f64, CadError> {
        let Some((word, line)) = self.words.next() else {
            return Err(CadError::corrupt(self.line, format!("the file ends before {}; it may be truncated", what())));
        };
        self.line = line;
        let number = word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse::<f64>());
        let number = number.ok().filter(|number| number.is_finite());
        number.ok_or_else(|| CadError::corrupt(line, format!("expected {}, found {}", what(), excerpt(word))))
    }

    fn count(&mut self, what: &str, least: usize, most: usize) -> Result<usize, CadError> {
        let count = self.number(|| what.to_owned())?;
        if count.fract() == 0.0 && (least as f64..=most as f64).contains(&count) {
            Ok(count as usize)
        } else {
            Err(CadError::corrupt(
                self.line,
                format!("{what} must be a whole number from {least} to {most}, not {count:?}"),
            ))
        }
    }
}
