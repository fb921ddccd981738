//! Rounding to the three digits that are printed. A need goes up, and what is to be had goes down.

use super::{Bytes, Rate, figure};

/// The place value of a number's third digit.
fn step(number: u128) -> u128 {
    10u128.pow(number.checked_ilog10().unwrap_or(0).saturating_sub(2))
}

/// In bits, as circuits are sold. It must be whole bytes too.
fn step_in_bytes(rate: Rate) -> u64 {
    let bits = step(u128::from(rate.0) * 8) as u64;
    bits / super::greatest_common_divisor(bits, 8)
}

impl Rate {
    /// The least rate that is no less, and that [`Rate::in_bits`] shows exactly.
    pub fn rounded_up(self) -> Self {
        Self(self.0.checked_next_multiple_of(step_in_bytes(self)).unwrap_or(self.0))
    }

    pub fn rounded_down(self) -> Self {
        Self(self.0 - self.0 % step_in_bytes(self))
    }

    /// The same for a rate that is shown in bytes.
    pub fn rounded_up_in_bytes(self) -> Self {
        Self(Bytes(self.0).rounded_up().0)
    }

    /// In bits, with as many digits as a circuit such as 1.544 Mbit/s takes.
    pub fn in_exact_bits(self) -> String {
        let bits = self.0 as f64 * 8.0;
        let power = ((self.0.saturating_mul(8)).checked_ilog10().unwrap_or(0) / 3).min(5) as usize;
        let value = bits / 1000f64.powi(power as i32);
        let number =
            if self == self.rounded_up() { figure(value) } else { ((value * 1e4 + 1e-6).floor() / 1e4).to_string() };
        format!("{number} {}bit/s", ["", "k", "M", "G", "T", "P"][power])
    }
}

impl Bytes {
    /// The least size that is no less, and that is shown exactly.
    pub fn rounded_up(self) -> Self {
        Self(self.0.checked_next_multiple_of(step(self.0.into()) as u64).unwrap_or(self.0))
    }

    pub(crate) fn rounded_down(self) -> Self {
        Self(self.0 - self.0 % step(self.0.into()) as u64)
    }
}
