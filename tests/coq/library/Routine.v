(** What a paper's file needs: a few corollaries, and tactics for its routine steps.

    A tactic is a recipe that looks for a proof. Coq checks whatever it finds, so a tactic can fail
    but cannot mislead. [lra] decides linear inequalities, [nra] tries products of the hypotheses,
    and [ring] and [field] check identities. *)

Require Export Threshold.

Section Corollaries.

Context {state : Type} (model : System state).

Lemma constant_trajectory point : equilibrium model point -> trajectory model (fun _ => point).
Proof.
  intros [sign rest]. split; trivial. intros X t member _. rewrite (rest X member).
  exact (is_derive_const (X point) t).
Qed.

Lemma resting_at point (starts : state -> Prop) :
  equilibrium model point -> starts point -> has_trajectory model starts.
Proof. exists (fun _ => point). auto using constant_trajectory. Qed.

Lemma global_is_local (starts : state -> Prop) point del :
  globally_stable model starts point -> 0 < del ->
  (forall y, non_negative model y -> within model del y point -> starts y) ->
  locally_stable model point.
Proof.
  intros (? & ? & attraction) ? allowed. do 2 (split; trivial). exists del. split; trivial.
  intros x path near. apply attraction, allowed, near; apply path.
Qed.

(** An equilibrium among the starts is a solution, so it must be the point that attracts them. *)
Lemma attracted_rest (starts : state -> Prop) point y X :
  globally_stable model starts point -> equilibrium model y -> starts y ->
  compartment model X -> X y = X point.
Proof.
  intros (_ & _ & attraction) rest start member.
  pose proof (attraction _ (constant_trajectory y rest) start X member) as limit.
  apply is_lim_unique in limit. rewrite Lim_const in limit. now injection limit.
Qed.

Lemma attractor_is_unique (starts region : state -> Prop) point :
  globally_stable model starts point -> region point ->
  (forall y, non_negative model y -> region y -> starts y) -> only_equilibrium model region point.
Proof.
  intros global ? allowed. split; [apply global|split; trivial]. intros y rest ? X.
  apply (attracted_rest starts); trivial. apply allowed; [apply rest|trivial].
Qed.

End Corollaries.

Lemma responds_with {state} (model : System state) point E u G H :
  responds model point E u G -> G = H -> responds model point E u H.
Proof. now intros ? <-. Qed.

(** Adds a hypothesis again, with its definition written out. *)
Ltac spell_out fact := let copy := fresh "signs" in pose proof fact as copy; red in copy.

Ltac is_listed := unfold compartment; simpl; tauto.

(** Splits "for every compartment" into one goal for each. *)
Ltac each_compartment :=
  let X := fresh in let member := fresh in
  intros X member; repeat destruct member as [<-|member]; try contradiction member; simpl.

(** Adds the hypotheses that each compartment is non-negative at a state. *)
Ltac signs_from sign :=
  let all := fresh in
  pose proof (proj2 (Forall_forall _ _) sign) as all; simpl in all;
  repeat (apply Forall_cons_iff in all; destruct all as [? all]); clear all.

(** Shows 0 < e or 0 <= e, when e is built from such parts by sums, products and quotients. *)
Ltac positive :=
  first [lra | lazymatch goal with
  | |- ?e > 0 => apply Rlt_gt; positive
  | |- ?e <> 0 => apply Rgt_not_eq; positive
  | |- _ /\ _ => split; positive
  | |- 0 < _ * _ => apply Rmult_lt_0_compat; positive
  | |- 0 < _ / _ => apply Rdiv_lt_0_compat; positive
  | |- 0 < / _ => apply Rinv_0_lt_compat; positive
  | |- 0 <= / _ => apply Rlt_le; positive
  | |- 0 < _ + _ =>
      first [apply Rplus_lt_le_0_compat; positive | apply Rplus_le_lt_0_compat; positive]
  | |- 0 <= _ * _ => apply Rmult_le_pos; positive
  | |- 0 <= _ / _ => apply Rdiv_le_0_compat; positive
  | |- 0 <= _ + _ => apply Rplus_le_le_0_compat; positive
  end].

Ltac write_out := repeat match goal with name := _ |- _ => progress unfold name end.

Ltac identity :=
  intros; simpl; unfold saturated;
  first [unfold Rdiv; ring | write_out; simpl; field; repeat split; first [positive | nra]].

Ltac no_minus_sign :=
  lazymatch goal with
  | |- formula _ (fun _ => ?c) => apply a_constant; positive
  | |- formula _ (fun y => _ + _) => apply a_sum; no_minus_sign
  | |- formula _ (fun y => _ * _) => apply a_product; no_minus_sign
  | |- formula _ (fun y => saturated _ _) => apply a_saturation; [positive|no_minus_sign]
  | |- _ => apply a_quantity; is_listed
  end.

(** Compares "X' = u - k X" with the model's equation. *)
Ltac check_stage := split; [is_listed|split; [positive|identity]].

(** Compares the shape of Epidemic.v with the model, given its stages as hypotheses. *)
Ltac check_shape :=
  constructor; [positive|positive|no_minus_sign|identity|check_stage|];
  eexists; split; [reflexivity|];
  repeat (eapply cascade_next; [eassumption|no_minus_sign|]); apply cascade_end.

(** Follows a quantity back to E through the stages, multiplying and adding gains on the way. *)
Ltac trace_gain :=
  lazymatch goal with
  | |- responds _ _ ?E ?E _ => apply responds_itself; is_listed
  | |- responds _ _ _ (fun y => _ + _) _ => apply responds_sum; trace_gain
  | |- responds _ _ _ (fun y => _ * _) _ => apply responds_scale; [positive|trace_gain]
  | |- responds _ _ _ (fun y => saturated _ _) _ =>
      apply responds_saturated; [assumption|positive|trace_gain]
  | |- _ => eapply responds_stage; [assumption|eassumption|trace_gain]
  end.

Ltac check_gain := eapply responds_with; [trace_gain|identity].

Ltac check_equilibrium := split; [each_compartment; positive|each_compartment; identity].

(** At given numbers: checks the hypotheses, and offers the solution that rests at [point]. *)
Ltac check_case point :=
  hnf; cbv zeta; split; [hnf|]; repeat lazymatch goal with
  | |- _ /\ _ => split
  | |- has_trajectory _ _ => apply (resting_at _ point)
  | |- equilibrium _ _ => split; each_compartment
  | |- anywhere _ => constructor
  | |- _ => progress simpl
  end; lra.
