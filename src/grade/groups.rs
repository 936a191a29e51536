//! Groups: the answers to one question that have one language.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::difference::Difference;
use super::gradebook::{Group, Mark, Verdict, counted};
use super::language::Language;
use super::picture::Picture;
use crate::automaton::Automaton;

/// Fewer answers than this are not a class that agrees.
const QUORUM: usize = 3;

/// What the members of a group share while they are judged.
#[derive(Default)]
pub(super) struct GroupState {
    /// It holds nothing if the difference cannot be worked out.
    pub(super) difference: OnceLock<Option<Difference>>,
    leader: Mutex<Option<Leader>>,
}

/// The member that stands for a group in reports.
struct Leader {
    rank: Rank,
    picture: Option<Picture>,
}

/// The member of least rank leads, in whatever order the threads come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// An answer that can be drawn as it was written comes before any that cannot.
    needs_minimising: bool,
    /// That of its mark.
    position: usize,
}

impl GroupState {
    /// Makes a member the leader, unless there is a better one. Every member must be offered.
    pub(super) fn offer_leader(
        &self,
        position: usize,
        answer: Automaton,
        language: Option<&Language>,
    ) {
        let rank = Rank {
            needs_minimising: !Picture::can_show_as_written(&answer),
            position,
        };
        let mut leader = self.leader.lock().unwrap_or_else(PoisonError::into_inner);
        if leader.as_ref().is_none_or(|leader| rank < leader.rank) {
            let picture = Picture::of(answer, language);
            *leader = Some(Leader { rank, picture });
        }
    }

    fn take_leader(&self) -> Leader {
        let mut leader = self.leader.lock().unwrap_or_else(PoisonError::into_inner);
        leader.take().expect("every member was offered as leader")
    }
}

/// Makes the groups, and gives each mark its group's number. `states` has an entry for each mark.
pub(super) fn make_groups(marks: &mut [Mark], states: &[Option<Arc<GroupState>>]) -> Vec<Group> {
    // The members of one group point to the same state.
    let mut by_address: HashMap<*const GroupState, (&GroupState, Vec<usize>)> = HashMap::new();
    for (position, state) in states.iter().enumerate() {
        if let Some(state) = state {
            let entry = by_address.entry(Arc::as_ptr(state));
            let (_, members) = entry.or_insert((state, Vec::new()));
            members.push(position);
        }
    }
    let mut found: Vec<_> = by_address.into_values().collect();
    found.sort_by_key(|(_, members)| {
        let first = members[0];
        (marks[first].place.question, Reverse(members.len()), first)
    });

    let mut groups = Vec::with_capacity(found.len());
    for (state, mut members) in found {
        let number = groups.len() + 1;
        for &member in &members {
            marks[member].group = Some(number);
        }
        // The leader moves to the front, and the others stay in order.
        let Leader { rank, picture } = state.take_leader();
        let before_leader = members.partition_point(|&member| member < rank.position);
        members[..=before_leader].rotate_right(1);
        let leader = &marks[rank.position];
        groups.push(Group {
            group: number,
            question: leader.question.clone(),
            verdict: leader.verdict,
            members,
            picture,
        });
    }
    groups
}

/// A warning if more than half of the judged answers to a question have one language that is not
/// the reference's.
pub(super) fn dissent(question: usize, marks: &[Mark], groups: &[Group]) -> Option<String> {
    let judged = counted(marks)
        .filter(|mark| mark.place.question == question)
        .filter(|mark| matches!(mark.verdict, Verdict::Same | Verdict::Different))
        .count();
    for group in groups {
        let leader = &marks[group.members[0]];
        if group.verdict != Verdict::Different || leader.place.question != question {
            continue;
        }
        let members = group.members.iter().map(|&member| &marks[member]);
        let agreeing = members.filter(|mark| mark.counted).count();
        if agreeing >= QUORUM
            && 2 * agreeing > judged
            && let Some(witness) = &leader.witness
        {
            return Some(format!(
                "{agreeing} of {judged} answers agree with each other but not with the reference \
                 (group {}): check the reference on {}",
                group.group, witness.word
            ));
        }
    }
    None
}
