//! The units and the accuracy of a representation context.

use super::entity::{File, nth};
use super::syntax::{Entity, Value};
use crate::cad::error::{Fault, Outcome};

#[derive(Clone)]
pub(super) struct Units {
    pub millimetres: f64,
    pub radians: f64,
    /// The name of the length unit, where the file gives one.
    pub name: Option<String>,
    /// In millimetres.
    pub accuracy: Option<f64>,
}

impl Units {
    /// The accuracy in the file's own length unit, or zero.
    pub fn accuracy_in_file(&self) -> f64 {
        self.accuracy.unwrap_or(0.0) / self.millimetres
    }
}

const PREFIXES: [(&str, f64); 8] = [
    ("KILO", 1e6),
    ("HECTO", 1e5),
    ("DECA", 1e4),
    ("DECI", 100.0),
    ("CENTI", 10.0),
    ("MILLI", 1.0),
    ("MICRO", 1e-3),
    ("NANO", 1e-6),
];

impl File<'_> {
    pub fn units(&self, context: &Value) -> Outcome<Units> {
        let mut units = Units { millimetres: 1.0, radians: 1.0, name: None, accuracy: None };
        let context = self.follow(context)?;
        let listed =
            |kind| context.record(kind).and_then(|record| record.values.last()).map_or(Ok(&[][..]), Value::list);
        for reference in listed("GLOBAL_UNIT_ASSIGNED_CONTEXT")? {
            let unit = self.follow(reference)?;
            if unit.record("LENGTH_UNIT").is_some() {
                (units.millimetres, units.name) = self.unit(reference).map(|(size, name)| (size, Some(name)))?;
            } else if unit.record("PLANE_ANGLE_UNIT").is_some() {
                let radians = self.unit(reference)?.0;
                // Files round the degree to a few digits, which would open every full turn.
                let degree = 1f64.to_radians();
                units.radians = if (radians / degree - 1.0).abs() < 1e-4 { degree } else { radians };
            }
        }
        for reference in listed("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")? {
            let measure = self.follow(reference)?;
            let unit = self.follow(nth(measure.declared_by("MEASURE_WITH_UNIT", 0), 1));
            if unit.is_ok_and(|unit| unit.record("LENGTH_UNIT").is_some()) {
                units.accuracy =
                    Some(self.measure(measure)?).filter(|accuracy| accuracy.is_finite() && *accuracy > 0.0);
            }
        }
        Ok(units)
    }

    fn measure(&self, entity: &Entity) -> Outcome<f64> {
        let values = entity.declared_by("MEASURE_WITH_UNIT", 0);
        Ok(nth(values, 0).number()? * self.unit(nth(values, 1))?.0)
    }

    /// A unit's size in millimetres or radians, and its name.
    fn unit(&self, reference: &Value) -> Outcome<(f64, String)> {
        self.visit(reference, |unit| {
            if let Some([.., name, measure]) = unit.record("CONVERSION_BASED_UNIT").map(|record| &*record.values) {
                let size = self.visit(measure, |measure| self.measure(measure))?;
                if !(size.is_finite() && size > 0.0) {
                    return Err(Fault::because("a unit's size must be positive"));
                }
                return Ok((size, name.text().to_lowercase()));
            }
            let Some([.., prefix, Value::Enumeration(base)]) = unit.record("SI_UNIT").map(|record| &*record.values)
            else {
                return Err(Fault::because("this kind of unit is not supported"));
            };
            let (prefix, thousandths) = match prefix {
                Value::Enumeration(prefix) => *PREFIXES
                    .iter()
                    .find(|(known, _)| known.eq_ignore_ascii_case(prefix))
                    .ok_or_else(|| Fault::because(format!("the prefix {prefix} is not supported")))?,
                _ => ("", 1000.0),
            };
            let size = if base.eq_ignore_ascii_case("METRE") { thousandths } else { thousandths / 1000.0 };
            Ok((size, format!("{prefix}{base}").to_lowercase()))
        })
    }
}
