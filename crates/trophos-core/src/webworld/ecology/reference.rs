//! The equations as printed (Abernethy 2020, equations 1, 2 and 7), in the papers' own symbols.
//!
//! This engine is the yardstick for the fast one, so it is neither tuned nor slowed.

use crate::webworld::lanes::Matrix;
use crate::webworld::patch::Patch;
use crate::webworld::{EffortChange, Parameters};

#[derive(Clone, Debug, Default)]
pub(super) struct Reference {
    /// The rate `g_ij` at which one individual of `i` eats `j`.
    feeding_rates: Matrix,
    growth: Vec<f64>,
    /// Whether the efforts converged in the last sweep.
    pub(super) has_converged: bool,
}

impl Reference {
    /// `g_ij = S_ij f_ij N_j / (b N_j + Σ_k α_ik S_kj f_kj N_k)`, and then
    /// `f_ij = max(g_ij / Σ_k g_ik, floor)`.
    pub(super) fn sweep(&mut self, patch: &mut Patch, parameters: &Parameters) {
        let count = patch.len();
        let Patch { populations: n, scores: s, competition: alpha, efforts: f, .. } = patch;
        let g = &mut self.feeding_rates;
        g.fit(count);

        for j in 0..count {
            for i in 0..count {
                g[(i, j)] = 0.0;
                if s[(i, j)] > 0.0 {
                    // Competition is symmetric, so column i serves as row i.
                    let (alpha_i, s_j, f_j) = (alpha.column(i), s.column(j), f.column(j));
                    let mut demand = parameters.saturation * n[j];
                    for k in 0..count {
                        demand += alpha_i[k] * s_j[k] * f_j[k] * n[k];
                    }
                    g[(i, j)] = s[(i, j)] * f[(i, j)] * n[j] / demand;
                }
            }
        }

        let mut has_converged = true;
        for i in 0..count {
            let total = (0..count).map(|k| g[(i, k)]).sum::<f64>().max(f64::MIN_POSITIVE);
            for j in 0..count {
                if s[(i, j)] > 0.0 {
                    let effort = (g[(i, j)] / total).max(parameters.effort_floor);
                    let allowed = match parameters.effort_change {
                        EffortChange::Relative => parameters.effort_tolerance * f[(i, j)],
                        EffortChange::Absolute => parameters.effort_tolerance,
                    };
                    has_converged &= (effort - f[(i, j)]).abs() <= allowed;
                    f[(i, j)] = effort;
                }
            }
        }
        self.has_converged = has_converged;
    }

    /// `dN_i/dt = −d_i N_i + λ (N_i / s_i) Σ_j g_ij s_j − Σ_k N_k g_ki`
    pub(super) fn grow(&mut self, patch: &mut Patch, parameters: &Parameters) {
        let (count, consumers) = (patch.len(), patch.consumers());
        let Patch { populations: n, body_sizes: s, mortalities: d, .. } = patch;
        let g = &self.feeding_rates;
        self.growth.resize(count, 0.0);

        for i in consumers.clone() {
            let eaten: f64 = (0..count).map(|j| g[(i, j)] * s[j]).sum();
            let lost: f64 = (0..count).map(|k| n[k] * g[(k, i)]).sum();
            self.growth[i] = -d[i] * n[i] + parameters.efficiency * n[i] / s[i] * eaten - lost;
        }
        for i in consumers {
            n[i] += parameters.euler_step * self.growth[i];
        }
    }
}
