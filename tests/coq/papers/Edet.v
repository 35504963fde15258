(** Edet and Etukudo: SEIQR. The statements are in EdetStatements.v.

    Read this file first: the other four follow its plan. Between [Proof] and [Qed] stand the
    instructions from which Coq builds a proof. It checks the result, so a reader may skip them. *)

Require Import Routine EdetStatements.

Section AnyParameters.

Context {p : Parameters}.

Definition force y := gamma / N * I y.

(** Each compartment after E is a stage, X' = u - k X. *)
Lemma stages :
  admissible ->
  feeds model (fun y => beta * E y) (delta + mu + r_1 + r_2) I /\
  feeds model (fun y => alpha * E y) (delta + mu + r_1 + r_2) Q /\
  feeds model (fun y => (delta + r_1 + r_2) * (I y + Q y)) mu R.
Proof. unfold admissible. intro. split; [|split]; check_stage. Qed.

(** So the model has the shape of Epidemic.v, with this force, these births and these two rates. *)
Lemma shape : admissible -> epidemic model S E force (mu * N) mu (alpha + beta + mu).
Proof. intro ok. destruct (stages ok) as (? & ? & ?). spell_out ok. unfold force. check_shape. Qed.

(** The force at rest, for each person in E. *)
Lemma response point :
  admissible -> equilibrium model point ->
  responds model point E force (gamma / N * beta / (delta + mu + r_1 + r_2)).
Proof. intros ok ?. destruct (stages ok) as (? & _). spell_out ok. unfold force. check_gain. Qed.

End AnyParameters.

(** ** The four theorems *)

Theorem never_negative_holds : never_negative.
Proof. intros p ok. exact (epidemic_non_negative (shape ok)). Qed.

Theorem is_bounded_holds : is_bounded.
Proof. intros p ok. apply (epidemic_bounded (shape ok)). Qed.

(** Here calR is the square of the paper's R0. *)
Theorem dies_out_holds : dies_out.
Proof.
  intros p ok b c calR point below. spell_out ok.
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (disease_free_attracts (shape ok) _ _ _ rest eq_refl (response _ ok rest)).
  replace (_ * _) with (calR * c) by identity. unfold c. nra.
Qed.

Theorem persists_holds : persists.
Proof.
  intros p ok Ebar Ibar Qbar Rbar Sbar point starts endemic rest. spell_out ok.
  apply (endemic_attracts (shape ok) _ _ _ rest (proj1 endemic) (response _ ok rest)).
  unfold starts, force. intros y _ ?. assert (0 < gamma / N) by positive. nra.
Qed.

(** [persists] speaks of any positive equilibrium. Above the threshold there is exactly one. *)
Theorem endemic_state_holds : endemic_state.
Proof.
  intros p ok b c calR Sbar Ebar Ibar Qbar Rbar point region above. spell_out ok.
  assert (0 < b - mu /\ 0 < b /\ 0 < c) by (unfold b, c; lra).
  assert (0 < Sbar) by (unfold Sbar; positive).
  assert (0 < Ebar) by (replace Ebar with (mu * Sbar * (calR - 1) / c) by identity; positive).
  assert (0 < Ibar) by (replace Ibar with (beta * Ebar / b) by identity; positive).
  assert (0 < Qbar) by (replace Qbar with (alpha * Ebar / b) by identity; positive).
  assert (0 < Rbar) by (unfold Rbar; positive).
  assert (global : globally_stable model (fun y => E y + I y > 0) point)
    by (apply persists_holds; [trivial|lra|check_equilibrium]).
  split; [|exact global]. apply (attractor_is_unique _ (fun y => E y + I y > 0)); trivial.
  unfold region. intros y sign ?. signs_from sign. lra.
Qed.

(** ** Both equilibria are stable, in the ε–δ sense, where Theorems 2.2 and 2.3 say unstable *)

Theorem stable_below_one_holds : stable_below_one.
Proof.
  intros p ok b c calR point below.
  apply (global_is_local _ anywhere _ 1); [now apply dies_out_holds, Rlt_le|lra|easy].
Qed.

Theorem endemic_stable_holds : endemic_stable.
Proof.
  intros p ok Ebar Ibar Qbar Rbar Sbar point endemic rest.
  apply (global_is_local _ _ _ Ebar (persists_holds p ok _ _ _ _ _ endemic rest)); [lra|].
  intros y sign near. signs_from sign. specialize (near E ltac:(is_listed)). simpl in near.
  by_signs.
Qed.

(** ** No theorem is empty *)

Definition contact (rate : real) : Parameters :=
  {| N := 10; alpha := 1; beta := 4; delta := 1; gamma := rate; mu := 1; r_1 := 1; r_2 := 1 |}.

Definition healthy := {| S := 10; E := 0; I := 0; Q := 0; R := 0 |}.
Definition endemic := {| S := 4; E := 1; I := 1; Q := 1 / 4; R := 15 / 4 |}.

Example never_negative_case : never_negative_has_a_case.
Proof. exists (contact 1). check_case healthy. Qed.

Example is_bounded_case : is_bounded_has_a_case.
Proof. exact never_negative_case. Qed.

Example dies_out_case : dies_out_has_a_case.
Proof. exists (contact 1). check_case healthy. Qed.

Example stable_below_one_case : stable_below_one_has_a_case.
Proof. exists (contact 1). check_case healthy. Qed.

Example endemic_state_case : endemic_state_has_a_case.
Proof. exists (contact 15). check_case endemic. Qed.

Example persists_case : persists_has_a_case.
Proof.
  exists (contact 15). split; [hnf; simpl; lra|].
  exists 1, 1, (1 / 4), (15 / 4), 4. check_case endemic.
Qed.

Example endemic_stable_case : endemic_stable_has_a_case.
Proof.
  exists (contact 15). split; [hnf; simpl; lra|].
  exists 1, 1, (1 / 4), (15 / 4), 4. check_case endemic.
Qed.

(** Those solutions are constant. This one is not: the recovered are replaced by the newborn. *)
Example a_solution_that_moves :
  trajectory (@model (contact 1))
    (fun t => {| S := 10 - exp (- t); E := 0; I := 0; Q := 0; R := exp (- t) |}).
Proof.
  split.
  - intros X t member _. revert X member. each_compartment; auto_derive; trivial; lra.
  - each_compartment; rewrite ?Ropp_0, ?exp_0; lra.
Qed.

(** ** So Theorems 2.2 and 2.3 are false as printed, and the disease need not die out *)

Theorem not_always_unstable_holds : not_always_unstable.
Proof.
  intro claim. destruct stable_below_one_case as (p & ok & below & _).
  now apply (claim p ok), stable_below_one_holds.
Qed.

Theorem endemic_not_unstable_holds : endemic_not_unstable.
Proof.
  intro claim. destruct endemic_stable_case as (p & ok & e & i & q & r & s & case).
  cbv zeta in case. apply (claim p ok e i q r s), endemic_stable_holds; tauto.
Qed.

Theorem does_not_always_die_out_holds : does_not_always_die_out.
Proof.
  intro claim. destruct (claim (contact 15)) as [_ approach]; [hnf; simpl; lra|].
  destruct (approach (fun _ => endemic)) with (eps := 1) as [T late]; [|simpl; lra|lra|].
  { apply constant_trajectory. split; each_compartment; lra. }
  destruct (late (T + 1)) as (y & gone & near); [lra|].
  specialize (near E ltac:(is_listed)). simpl in near. by_signs.
Qed.
