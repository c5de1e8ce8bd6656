//! An order for a circuit's gates, and a few registers for all their outputs.

use super::gates::{Circuit, Gate, Wire};

pub struct Allocation {
    /// The gates that the tap needs, each after its operands.
    pub order: Vec<Wire>,
    /// The register of each gate in `order`. It is never one of that gate's operands.
    pub register: Vec<usize>,
    pub registers: usize,
}

/// Depth first, so that a long sum keeps only one summand alive at a time.
fn order_of(circuit: &Circuit) -> Vec<Wire> {
    let mut placed = vec![false; circuit.gates.len()];
    let mut order = Vec::new();
    let mut stack = circuit.tap.wires();
    while let Some(&wire) = stack.last() {
        if let Some(operand) = circuit.gates[wire].operands().find(|&operand| !placed[operand]) {
            stack.push(operand);
            continue;
        }
        stack.pop();
        if !std::mem::replace(&mut placed[wire], true) {
            order.push(wire);
        }
    }
    order
}

impl Allocation {
    /// A constant gets no register: it is one row of its own.
    pub fn of(circuit: &Circuit) -> Self {
        let is_constant = |wire: Wire| matches!(circuit.gates[wire], Gate::Constant(_));
        let order = order_of(circuit);
        let mut uses = vec![0usize; circuit.gates.len()];
        for wire in order.iter().flat_map(|&wire| circuit.gates[wire].operands()).chain(circuit.tap.wires()) {
            uses[wire] += 1;
        }
        let mut register = vec![0; circuit.gates.len()];
        let mut registers = 0;
        let mut free = Vec::new();
        for &wire in order.iter().filter(|&&wire| !is_constant(wire)) {
            register[wire] = free.pop().unwrap_or(registers);
            registers = registers.max(register[wire] + 1);
            for operand in circuit.gates[wire].operands() {
                uses[operand] -= 1;
                if uses[operand] == 0 && !is_constant(operand) {
                    free.push(register[operand]);
                }
            }
        }
        Self { order, register, registers }
    }
}
