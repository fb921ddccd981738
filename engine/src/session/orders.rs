//! The requests about the order. Each starts from [`Session::order`], so that all show the same one.

use super::Session;
use crate::order::scenario::{Compared, Scenario};
use crate::order::{self, Answer, Terms};
use crate::sizing::{self, Design, Sizing};
use crate::workload::{Selection, Workload};
use crate::{Problem, report};
use std::rc::Rc;

impl Session {
    /// The one way to a plan's order, for the page, the command line and the proposal.
    pub(super) fn order(
        &mut self,
        selection: &Selection,
        design: &Design,
    ) -> Result<(Rc<Workload>, Rc<Answer>), Problem> {
        self.order_on(selection, design, &self.extras().terms)
    }

    fn order_on(
        &mut self,
        selection: &Selection,
        design: &Design,
        terms: &Terms,
    ) -> Result<(Rc<Workload>, Rc<Answer>), Problem> {
        let workload = self.workload(selection)?;
        let answer = match self.answer.take() {
            Some(last) if (&last.design, &last.terms) == (design, terms) => last,
            _ => Rc::new(order::answer(&workload, design, terms)?),
        };
        self.answer = Some(answer.clone());
        Ok((workload, answer))
    }

    pub(super) fn compare(&mut self, scenarios: &[Scenario]) -> Vec<Compared> {
        let extras = self.extras();
        let compare = |(at, scenario): (usize, &Scenario)| {
            let answer = self.order_on(&scenario.selection, &scenario.design, extras.terms_of(at));
            Compared::new(scenario, answer.as_ref().map(|(_, answer)| &**answer), report::order::about_a_scenario)
        };
        scenarios.iter().enumerate().map(compare).collect()
    }

    pub(super) fn sized(
        &mut self,
        selection: &Selection,
        design: &Design,
    ) -> Result<(Rc<Workload>, Rc<Sizing>), Problem> {
        let workload = self.workload(selection)?;
        let sized = match self.sizing.take() {
            Some((last, sized)) if last == *design => sized,
            _ => Rc::new(sizing::size(workload.series(), design)?),
        };
        self.sizing = Some((design.clone(), sized.clone()));
        Ok((workload, sized))
    }
}
