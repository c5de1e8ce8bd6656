//! A polynomial permutes if it takes the cosets of the d-th powers onto different cosets, each by a permutation.

use crate::algebra::{Random, Residue};
use crate::check::{Context, Cost, Finding, Plan, Proof, Question, Subject};
use crate::curve::pieces::{Piece, Pieces, Root};
use crate::curve::{Certified, ProvedPieces};
use crate::error::Result;

/// Random points that are tried for a witness, in turn from each coset.
const TRIES: usize = 64;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let polynomial = subject.polynomial.filter(|_| context.options.may_prove() && context.may_cut)?;
    Some(Plan::new(Cost::Shortcut, |context| {
        match context.affords_search().then(|| Pieces::find(subject.map, polynomial)).flatten() {
            Some(pieces) => run(pieces, context),
            None => Ok(Finding::Open),
        }
    }))
}

fn run(pieces: Pieces, context: &Context) -> Result<Finding> {
    if let Some(collision) = pieces.monomial_collision() {
        return Ok(Finding::Collides(collision));
    }
    let work = context.log.work.get();
    let proved: Vec<_> =
        pieces.pieces.iter().map(|piece| prove(&pieces, piece, context)).collect::<Result<_>>()?;
    context.log.work.set(work);
    let cosets: Vec<Residue> = proved.iter().flatten().map(|(root, _)| pieces.coset_of(&root.c)).collect();
    if cosets.len() == proved.len()
        && cosets.iter().enumerate().all(|(i, coset)| !cosets[..i].contains(coset))
    {
        let (roots, proofs) = proved.into_iter().flatten().unzip();
        return Ok(Finding::Permutes(Proof::Certified(Certified::Pieces(
            ProvedPieces { pieces, roots, proofs }.into(),
        ))));
    }
    let mut random = Random::seeded(0);
    let tries = TRIES.min((context.budget() / pieces.fibre_cost()) as usize);
    let points = pieces.pieces.iter().cycle().take(tries).map(|piece| pieces.random(piece, &mut random));
    Ok(match std::iter::once(Residue::zero()).chain(points).find_map(|x| pieces.collision_at(&x)) {
        Some(collision) => Finding::Collides(collision),
        None => context.leave_open(format!(
            "it has {} pieces, and not each was shown to fill a coset",
            pieces.pieces.len()
        )),
    })
}

/// The root of a piece with its certificates, if that is shown to permute.
fn prove(pieces: &Pieces, piece: &Piece, context: &Context) -> Result<Option<(Root, Vec<Certified>)>> {
    let Some(root) = pieces.root(piece) else { return Ok(None) };
    let inner = Context { storage: None, may_scan: false, may_split: true, may_cut: false, ..*context };
    let question = Question::new(Subject::of(&root.map));
    let certificates = match question.decide(&inner)?.map(|decision| decision.finding) {
        Some(Finding::Permutes(proof)) => proof.certificates(),
        _ => return Ok(None),
    };
    Ok(Some((root, certificates)))
}
