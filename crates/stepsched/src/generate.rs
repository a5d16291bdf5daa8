//! Seeded job lists, and the lists that make the problem hard.
//!
//! ```
//! use stepsched::generate::Recipe;
//!
//! // One instance of the paper's Table 2.
//! let instance = Recipe::new(100).with_longest(150).with_beta(0.7).with_alpha(0.6).with_seed(7).instance()?;
//! assert_eq!(instance.jobs().len(), 100);
//! # Ok::<(), stepsched::Error>(())
//! ```

use std::{fmt, str::FromStr};

use stepsched_model::internal::by_name;

use crate::{Cost, Error, Instance, Job, numbers::SplitMix64};

/// How a job's duration after the date follows from its duration `a` before it. `DU` is the discrete uniform
/// distribution, and every quotient is rounded down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// The paper's scheme: saves `DU[0, βa]`. See [`Recipe::with_beta`] and [`Recipe::with_least_saving`].
    #[default]
    Paper,
    /// Saves `DU[0, a]`.
    Uniform,
    /// Saves `DU[0, a / 10]`.
    Slight,
    /// Saves `a / 2`.
    Half,
    /// Saves `DU[0.45 a, 0.55 a]`.
    NearHalf,
    /// Saves a quarter of the longest possible duration, or all of `a` if that is less.
    SameSaving,
    /// Takes `DU[0, 1.5 a]`, so that some jobs get slower.
    Mixed,
    /// Takes `DU[a, 2 a]`.
    Slower,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Paper,
        Self::Uniform,
        Self::Slight,
        Self::Half,
        Self::NearHalf,
        Self::SameSaving,
        Self::Mixed,
        Self::Slower,
    ];

    /// The name used in flags and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Uniform => "uniform",
            Self::Slight => "slight",
            Self::Half => "half",
            Self::NearHalf => "near-half",
            Self::SameSaving => "same-saving",
            Self::Mixed => "mixed",
            Self::Slower => "slower",
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name("family", text, Self::ALL)
    }
}

/// A random job list. The same recipe gives the same list on every platform and in every release.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Recipe {
    jobs: usize,
    family: Family,
    longest: u64,
    heaviest: u64,
    alpha: f64,
    beta: Option<f64>,
    least_saving: Option<u64>,
    seed: u64,
}

/// Keeps the arithmetic of every family within 64 bits.
const LARGEST_DRAW: u64 = 1_000_000_000_000_000;

impl Recipe {
    /// This many jobs, with the defaults below.
    pub fn new(jobs: usize) -> Self {
        let family = Family::Paper;
        Self { jobs, family, longest: 100, heaviest: 1, alpha: 0.4, beta: None, least_saving: None, seed: 1 }
    }

    /// How the duration after the date is drawn. Default: [`Family::Paper`].
    pub fn with_family(self, family: Family) -> Self {
        Self { family, ..self }
    }

    /// Durations before the date are `DU[1, longest]`. Default: 100.
    pub fn with_longest(self, longest: u64) -> Self {
        Self { longest, ..self }
    }

    /// Weights are `DU[1, heaviest]`. Default: 1.
    pub fn with_heaviest(self, heaviest: u64) -> Self {
        Self { heaviest, ..self }
    }

    /// The date is this share, from 0 to 1, of the sum of the durations before it, rounded down. Default: 0.4.
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// In [`Family::Paper`], a job saves at most this share, from 0 to 1, of its duration. Default: 1.
    pub fn with_beta(self, beta: f64) -> Self {
        Self { beta: Some(beta), ..self }
    }

    /// In [`Family::Paper`], a job saves at least this much, as far as β allows. Default: 0. Table 3 uses 1.
    pub fn with_least_saving(self, least_saving: u64) -> Self {
        Self { least_saving: Some(least_saving), ..self }
    }

    /// The start of the random stream, which is SplitMix64. Default: 1.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws the jobs, and sets the date.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] for a value out of range, or the errors of [`Instance::new`].
    pub fn instance(&self) -> Result<Instance, Error> {
        self.validate()?;
        let (alpha, beta) = (Share::new("alpha", self.alpha)?, Share::new("beta", self.beta.unwrap_or(1.0))?);
        let mut stream = SplitMix64(self.seed);
        let jobs: Vec<Job> = (0..self.jobs).map(|_| self.job(beta, &mut stream)).collect();
        let total: u128 = jobs.iter().map(|job| u128::from(job.before().get())).sum();
        Instance::new(jobs, 0)?.with_date(alpha.of(total))
    }

    fn validate(&self) -> Result<(), Error> {
        if self.jobs > Instance::MAX_JOBS {
            return Err(Error::invalid("jobs", format!("is {}; give at most {}", self.jobs, Instance::MAX_JOBS)));
        }
        for (name, value) in [("longest", self.longest), ("heaviest", self.heaviest)] {
            if !(1..=LARGEST_DRAW).contains(&value) {
                return Err(Error::invalid(name, format!("is {value}; give 1 to {LARGEST_DRAW}")));
            }
        }
        for (name, given) in [("beta", self.beta.is_some()), ("least saving", self.least_saving.is_some())] {
            if given && self.family != Family::Paper {
                return Err(Error::invalid(name, format!("belongs to the family `paper`, not `{}`", self.family)));
            }
        }
        Ok(())
    }

    fn job(&self, beta: Share, stream: &mut SplitMix64) -> Job {
        let before = stream.between(1, self.longest);
        let after = match self.family {
            Family::Paper => {
                let most = beta.of(before.into());
                before - stream.between(self.least_saving.unwrap_or(0).min(most), most)
            }
            Family::Uniform => before - stream.between(0, before),
            Family::Slight => before - stream.between(0, before / 10),
            Family::Half => before - before / 2,
            Family::NearHalf => before - stream.between(before * 45 / 100, before * 55 / 100),
            Family::SameSaving => before.saturating_sub(self.longest / 4),
            Family::Mixed => stream.between(0, before * 3 / 2),
            Family::Slower => before + stream.between(0, before),
        };
        Job::new(before, after).with_weight(stream.between(1, self.heaviest))
    }
}

/// A share in billionths, so that 0.29 of 100 is 29, where floats would round down to 28.
#[derive(Clone, Copy)]
struct Share(u128);

impl Share {
    const WHOLE: u128 = 1_000_000_000;

    fn new(name: &'static str, share: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&share) {
            return Err(Error::invalid(name, format!("is {share}; give a fraction from 0 to 1, such as 0.4")));
        }
        Ok(Self((share * Self::WHOLE as f64).round() as u128))
    }

    fn of(self, value: u128) -> u64 {
        (value * self.0 / Self::WHOLE) as u64
    }
}

/// The paper's proof of hardness (Theorem 1), as a job list.
///
/// Even-odd partition asks whether `x_1 ≤ … ≤ x_2t`, of sum `2r`, can be split into two halves of sum `r` that each
/// hold one number of every pair `(x_2j-1, x_2j)`. That is so exactly when this list's optimum is at most `K`:
///
/// ```text
/// jobs 1 to 2t:  before = 2r² + x_j,  after = x_j        job 2t + 1:  before = 2r² + 2r,  after = 2r
/// D = 2r²t + r          K = Σ_j (t - j + 1)(x_2j-1 + x_2j) + (3t² + 3t) r² + (t + 4) r
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction {
    instance: Instance,
    threshold: Cost,
}

impl Reduction {
    /// Takes the numbers in any order. The proof needs a whole `r` above `3t`, so the numbers are doubled if their
    /// sum is odd, and multiplied by `3t` while `r` is too small. Neither changes the answer.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless there is a positive, even count of positive numbers that are small enough.
    pub fn new(numbers: impl IntoIterator<Item = u64>) -> Result<Self, Error> {
        let refuse = |problem: String| Error::invalid("partition", problem);
        let mut numbers: Vec<u128> = numbers.into_iter().map(u128::from).collect();
        if numbers.is_empty() || numbers.len() % 2 == 1 {
            return Err(refuse(format!("needs an even count of numbers, such as 1,2,3,4; it has {}", numbers.len())));
        }
        numbers.sort_unstable();
        if numbers[0] == 0 {
            return Err(refuse("holds a 0; give positive whole numbers".into()));
        }
        let (pairs, sum) = (numbers.len() as u128 / 2, numbers.iter().sum::<u128>());
        let mut factor = 1 + sum % 2;
        while sum * factor / 2 <= 3 * pairs {
            factor *= 3 * pairs;
        }
        let half = sum * factor / 2;
        let too_large = || refuse(format!("sums to {sum}, so large that a cost could overflow; give smaller numbers"));
        let saving = half.saturating_mul(half).saturating_mul(2);
        let date = u64::try_from(saving.saturating_mul(pairs).saturating_add(half)).map_err(|_| too_large())?;
        let afters = numbers.iter().map(|number| number * factor).chain([2 * half]);
        let jobs = afters.map(|after| Job::new(u64::try_from(saving + after).unwrap_or(u64::MAX), after as u64));
        let instance = Instance::new(jobs, date).map_err(|_| too_large())?;
        let ranked: u128 = numbers.rchunks(2).zip(1..).map(|(pair, rank)| rank * (pair[0] + pair[1]) * factor).sum();
        let threshold = ranked + 3 * pairs * (pairs + 1) * half * half + (pairs + 4) * half;
        Ok(Self { instance, threshold: Cost::new(threshold) })
    }

    /// The `2t + 1` jobs and their date.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// `K`: the optimum is at most this exactly when the partition exists.
    pub fn threshold(&self) -> Cost {
        self.threshold
    }
}
