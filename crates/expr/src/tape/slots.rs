//! Register allocation: a value's slot is used again after its last reader.

use super::Op;

#[derive(Clone, Debug)]
pub(super) struct SlotProgram {
    /// An instruction whose operands number the inputs and then the slots, and the slot of its result.
    pub steps: Vec<(Op, usize)>,
    pub outputs: Vec<usize>,
}

impl SlotProgram {
    pub fn new(input_count: usize, ops: &[Op], outputs: &[usize]) -> Self {
        const NEVER: usize = usize::MAX;
        let defining_op = |value: usize| value.checked_sub(input_count);
        let mut last_reader = vec![NEVER; ops.len()];
        for (reader, op) in ops.iter().enumerate() {
            op.operands().filter_map(defining_op).for_each(|operand| last_reader[operand] = reader);
        }
        outputs.iter().copied().filter_map(defining_op).for_each(|output| last_reader[output] = NEVER);

        let mut steps: Vec<(Op, usize)> = Vec::with_capacity(ops.len());
        let place = |steps: &[(Op, usize)], value| defining_op(value).map_or(value, |op| input_count + steps[op].1);
        let mut free = Vec::new();
        let mut slot_count = 0;
        for (index, op) in ops.iter().enumerate() {
            for operand in op.operands().filter_map(defining_op) {
                if last_reader[operand] == index {
                    last_reader[operand] = NEVER;
                    free.push(steps[operand].1);
                }
            }
            let slot = free.pop().unwrap_or(slot_count);
            slot_count = slot_count.max(slot + 1);
            steps.push((op.renumbered(|value| place(&steps, value)), slot));
        }
        Self { outputs: outputs.iter().map(|&value| place(&steps, value)).collect(), steps }
    }
}
