//! The network simplex method on a dense table of sources and sinks, in whole numbers.
//!
//! A root node fills what the sinks have left, and takes at a prohibitive cost what a source cannot send.
//! The tree stays strongly feasible (flow can go from the root to any node), which rules out cycling.

use super::Progress;

const CLOSED: i64 = 1 << 62;
const PROHIBITIVE: i64 = 1 << 58;
const NONE: usize = usize::MAX;

/// Nodes are the sources, then the sinks, then the root.
pub struct Network {
    sources: usize,
    sinks: usize,
    /// The most on any one arc from each source.
    limit: Vec<u64>,
    /// Source by sink. An arc at its limit is closed here, and listed in `full`.
    cost: Vec<i64>,
    full: Vec<Vec<(usize, i64)>>,
    /// Whole cost units in one of the caller's.
    scale: f64,
    nodes: Vec<Node>,
    potential: Vec<i64>,
    stack: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: usize,
    arc: Arc,
    depth: u32,
    child: usize,
    next: usize,
    previous: usize,
}

/// The arc between a node and its parent.
#[derive(Clone, Copy)]
struct Arc {
    upward: bool,
    flow: u64,
    limit: u64,
    cost: i64,
}

impl Arc {
    fn spare(self, upward: bool) -> u64 {
        if upward == self.upward { self.limit - self.flow } else { self.flow }
    }

    fn push(&mut self, upward: bool, amount: u64) {
        self.flow = if upward == self.upward { self.flow + amount } else { self.flow - amount };
    }
}

impl Network {
    /// `supply` gives each source's amount, which is more than 0, and its limit on one arc.
    pub fn new(supply: &[(u64, u64)], room: &[u64]) -> Self {
        let (sources, sinks) = (supply.len(), room.len());
        let node = |upward, flow| Node {
            parent: NONE,
            arc: Arc { upward, flow, limit: u64::MAX, cost: if upward { PROHIBITIVE } else { 0 } },
            depth: 0,
            child: NONE,
            next: NONE,
            previous: NONE,
        };
        let nodes = supply.iter().map(|(amount, _)| node(true, *amount));
        let mut network = Self {
            sources,
            sinks,
            limit: supply.iter().map(|&(amount, limit)| if limit < amount { limit } else { u64::MAX }).collect(),
            cost: vec![CLOSED; sources * sinks],
            full: vec![Vec::new(); sources],
            scale: 1.0,
            nodes: nodes.chain(room.iter().chain([&0]).map(|room| node(false, *room))).collect(),
            potential: vec![0; sources + sinks + 1],
            stack: Vec::new(),
        };
        (0..sources + sinks).for_each(|node| network.attach(node, sources + sinks));
        network
    }

    fn root(&self) -> usize {
        self.sources + self.sinks
    }

    /// Finds the cheapest flow, starting from the last. No cost is further from 0 than `largest`,
    /// and an arc without a cost is closed in every call.
    pub fn solve(&mut self, largest: f64, cost: impl Fn(usize, usize) -> Option<f64>, progress: Progress<'_>) {
        // No path of real arcs may cost as much as the prohibitive one.
        self.scale = (PROHIBITIVE / (2 * self.nodes.len() as i64)) as f64 / largest.max(1e-200);
        for (source, costs) in self.cost.chunks_mut(self.sinks).enumerate() {
            for (sink, slot) in costs.iter_mut().enumerate() {
                *slot = cost(source, sink).map_or(CLOSED, |cost| (cost * self.scale) as i64);
            }
            for (sink, cost) in &mut self.full[source] {
                *cost = std::mem::replace(&mut costs[*sink], CLOSED);
            }
        }
        let root = self.root();
        for node in 0..root {
            let parent = self.nodes[node].parent;
            if parent != root {
                self.nodes[node].arc.cost = self.cost[node.min(parent) * self.sinks + node.max(parent) - self.sources];
            }
        }
        let tops: Vec<usize> = (0..root).filter(|node| self.nodes[*node].parent == root).collect();
        tops.into_iter().for_each(|node| self.refresh(node));

        let mut shown = 0.0f64;
        for sweep in 1.. {
            let mut pivots = 0;
            for source in 0..self.sources {
                pivots += usize::from(self.improve(source));
            }
            for sink in self.sources..root {
                if self.potential[sink] > 0 {
                    self.pivot(root, sink, Arc { upward: true, flow: 0, limit: u64::MAX, cost: 0 });
                    pivots += 1;
                }
            }
            if pivots == 0 {
                break;
            }
            // Pivots thin out as the end nears.
            let sweep = f64::from(sweep);
            shown = shown.max(sweep / (sweep + 40.0 * pivots as f64 / self.sources as f64 + 4.0));
            progress.at(shown);
        }
    }

    /// Brings in a source's best arc, if one would lower the cost.
    fn improve(&mut self, source: usize) -> bool {
        let (own, sinks) = (self.potential[source], &self.potential[self.sources..self.root()]);
        let costs = &self.cost[source * self.sinks..][..self.sinks];
        let (mut least, mut best) = (-own, NONE);
        for (sink, (cost, potential)) in costs.iter().zip(sinks).enumerate() {
            if cost - potential < least {
                (least, best) = (cost - potential, sink);
            }
        }
        let limit = self.limit[source];
        if let Some(place) = self.full[source].iter().position(|(sink, cost)| cost + own - sinks[*sink] > 0) {
            let (sink, cost) = self.full[source].swap_remove(place);
            self.cost[source * self.sinks + sink] = cost;
            self.pivot(self.sources + sink, source, Arc { upward: false, flow: limit, limit, cost });
        } else if best != NONE {
            self.pivot(source, self.sources + best, Arc { upward: true, flow: 0, limit, cost: costs[best] });
        } else if PROHIBITIVE + own < 0 {
            self.pivot(source, self.root(), Arc { upward: true, flow: 0, limit: u64::MAX, cost: PROHIBITIVE });
        } else {
            return false;
        }
        true
    }

    /// Sends flow from `from` to `to` over `arc`, which is written as if `to` were the parent, and back by the tree.
    fn pivot(&mut self, from: usize, to: usize, mut arc: Arc) {
        // Of the arcs that block, the first on the way round from the apex leaves.
        let (mut down, mut up) = (from, to);
        let (mut down_block, mut up_block) = ((u64::MAX, NONE), (u64::MAX, NONE));
        while down != up {
            if self.nodes[down].depth >= self.nodes[up].depth {
                let spare = self.nodes[down].arc.spare(false);
                down_block = if spare <= down_block.0 { (spare, down) } else { down_block };
                down = self.nodes[down].parent;
            } else {
                let spare = self.nodes[up].arc.spare(true);
                up_block = if spare < up_block.0 { (spare, up) } else { up_block };
                up = self.nodes[up].parent;
            }
        }
        let (apex, own) = (down, arc.spare(true));
        let amount = own.min(down_block.0).min(up_block.0);
        if amount > 0 {
            arc.push(true, amount);
            for (mut node, upward) in [(from, false), (to, true)] {
                while node != apex {
                    self.nodes[node].arc.push(upward, amount);
                    node = self.nodes[node].parent;
                }
            }
        }
        let (top, mut parent, leaving) = if down_block.0 == amount {
            (from, to, down_block.1)
        } else if own == amount {
            return self.retire(from, to, arc);
        } else {
            arc.upward = !arc.upward;
            (to, from, up_block.1)
        };
        self.retire(leaving, self.nodes[leaving].parent, self.nodes[leaving].arc);
        let mut node = top;
        loop {
            let old = self.nodes[node];
            self.detach(node);
            self.attach(node, parent);
            self.nodes[node].arc = arc;
            if node == leaving {
                break;
            }
            (parent, node, arc) = (node, old.parent, Arc { upward: !old.arc.upward, ..old.arc });
        }
        self.refresh(top);
    }

    /// An arc outside the tree is empty or full.
    fn retire(&mut self, one: usize, other: usize, arc: Arc) {
        if arc.flow > 0 {
            let (source, sink) = (one.min(other), one.max(other) - self.sources);
            self.cost[source * self.sinks + sink] = CLOSED;
            self.full[source].push((sink, arc.cost));
        }
    }

    fn detach(&mut self, node: usize) {
        let Node { parent, next, previous, .. } = self.nodes[node];
        if previous == NONE {
            self.nodes[parent].child = next;
        } else {
            self.nodes[previous].next = next;
        }
        if next != NONE {
            self.nodes[next].previous = previous;
        }
    }

    fn attach(&mut self, node: usize, parent: usize) {
        let next = std::mem::replace(&mut self.nodes[parent].child, node);
        self.nodes[node] = Node { parent, next, previous: NONE, ..self.nodes[node] };
        if next != NONE {
            self.nodes[next].previous = node;
        }
    }

    /// Sets the depths and potentials of a subtree from its parent's.
    fn refresh(&mut self, top: usize) {
        self.stack.push(top);
        while let Some(node) = self.stack.pop() {
            let Node { parent, arc, mut child, .. } = self.nodes[node];
            self.nodes[node].depth = self.nodes[parent].depth + 1;
            self.potential[node] = self.potential[parent] + if arc.upward { -arc.cost } else { arc.cost };
            while child != NONE {
                self.stack.push(child);
                child = self.nodes[child].next;
            }
        }
    }

    /// For each source, what it sends to which sinks.
    pub fn flows(&self) -> Vec<Vec<(usize, u64)>> {
        let at_limit = |(full, limit): (&Vec<(usize, i64)>, &u64)| full.iter().map(|arc| (arc.0, *limit)).collect();
        let mut flows: Vec<Vec<(usize, u64)>> = self.full.iter().zip(&self.limit).map(at_limit).collect();
        for (node, &Node { parent, arc, .. }) in self.nodes[..self.root()].iter().enumerate() {
            if parent != self.root() && arc.flow > 0 {
                flows[node.min(parent)].push((node.max(parent) - self.sources, arc.flow));
            }
        }
        flows
    }

    /// What one more unit of room would save at each sink.
    pub fn prices(&self) -> Vec<f64> {
        self.potential[self.sources..self.root()].iter().map(|potential| -potential as f64 / self.scale).collect()
    }
}
