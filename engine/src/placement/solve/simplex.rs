//! A revised simplex method for columns that arrive as it runs. They are sparse, and so is most of each update.

pub struct Column {
    pub cost: f64,
    pub entries: Vec<(usize, f64)>,
}

pub struct Simplex {
    size: usize,
    /// The first `size` are the unit columns, which are the first basis.
    pub columns: Vec<Column>,
    basis: Vec<usize>,
    inverse: Vec<f64>,
    values: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Simplex {
    /// Costs should be near 1.
    pub const TOLERANCE: f64 = 1e-9;

    /// Each constraint is its right side, and the cost of its unit column.
    pub fn new(constraints: &[(f64, f64)]) -> Self {
        let size = constraints.len();
        let mut inverse = vec![0.0; size * size];
        inverse.iter_mut().step_by(size + 1).for_each(|one| *one = 1.0);
        let unit = |(row, &(_, cost)): (usize, &(f64, f64))| Column { cost, entries: vec![(row, 1.0)] };
        Self {
            size,
            columns: constraints.iter().enumerate().map(unit).collect(),
            basis: (0..size).collect(),
            inverse,
            values: constraints.iter().map(|constraint| constraint.0).collect(),
            duals: vec![0.0; size],
        }
    }

    fn reduced_cost(&self, column: &Column) -> f64 {
        column.cost - column.entries.iter().map(|(row, entry)| self.duals[*row] * entry).sum::<f64>()
    }

    /// Pivots until no column helps or `work` is used up.
    pub fn optimise(&mut self, work: &mut i64) {
        self.duals.fill(0.0);
        for (row, column) in self.inverse.chunks(self.size).zip(&self.basis) {
            let cost = self.columns[*column].cost;
            self.duals.iter_mut().zip(row).for_each(|(dual, entry)| *dual += cost * entry);
        }
        *work -= (self.size * self.size / 16) as i64;
        let (mut next, mut idle) = (0, 0);
        while *work > 0 && idle < self.columns.len() {
            let block = next..(next + self.size).min(self.columns.len());
            (next, idle) = (block.end % self.columns.len(), idle + block.len());
            *work -= block.len() as i64;
            let costs = block.map(|column| (column, self.reduced_cost(&self.columns[column])));
            if let Some((column, cost)) = costs.filter(|it| it.1 < -Self::TOLERANCE).min_by(|a, b| a.1.total_cmp(&b.1))
            {
                *work -= self.pivot(column, cost);
                idle = 0;
            }
        }
    }

    /// Gives the work done.
    fn pivot(&mut self, column: usize, reduced_cost: f64) -> i64 {
        let (size, entries) = (self.size, &self.columns[column].entries);
        let along = |row: &[f64]| entries.iter().map(|(at, entry)| row[*at] * entry).sum::<f64>();
        let direction: Vec<(usize, f64)> =
            self.inverse.chunks(size).map(along).enumerate().filter(|(_, step)| step.abs() > 1e-11).collect();
        let ratios = direction.iter().filter(|it| it.1 > 1e-7).map(|&(row, step)| (row, step, self.values[row] / step));
        let Some((leaving, step, amount)) = ratios.min_by(|a, b| a.2.total_cmp(&b.2)) else { return i64::MAX / 2 };
        let pivot: Vec<f64> = self.inverse[leaving * size..][..size].iter().map(|entry| entry / step).collect();
        for &(row, step) in &direction {
            self.values[row] = (self.values[row] - amount * step).max(0.0);
            self.inverse[row * size..][..size].iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= step * by);
        }
        self.duals.iter_mut().zip(&pivot).for_each(|(dual, by)| *dual += reduced_cost * by);
        self.inverse[leaving * size..][..size].copy_from_slice(&pivot);
        (self.basis[leaving], self.values[leaving]) = (column, amount);
        (size + direction.len() * size / 16) as i64
    }

    pub fn basis(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.values.iter().copied())
    }

    /// The same basis, with its values for other right sides.
    pub fn basis_for(&self, sides: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let value = move |row: &[f64]| row.iter().zip(sides).map(|(entry, side)| entry * side).sum::<f64>();
        self.basis.iter().copied().zip(self.inverse.chunks(self.size).map(value))
    }
}
