(** Sayari: SEIAR with virus in a reservoir. The plan is that of Edet.v. *)

Require Import Routine SayariStatements.

Section AnyParameters.

Context {p : Parameters}.

Definition force y := beta * (I y + theta * A y) + beta_w * W y.

Lemma stages :
  admissible ->
  feeds model (fun y => (1 - sigma) * omega * E y) (c + gamma) I /\
  feeds model (fun y => sigma * omega * E y) (c + gamma) A /\
  feeds model (fun y => gamma * (I y + A y)) c R /\
  feeds model (fun y => epsilon * (I y + theta * A y)) epsilon W.
Proof. unfold admissible. intro. split; [|split; [|split]]; check_stage. Qed.

Lemma shape : admissible -> epidemic model S E force N c (c + omega).
Proof.
  intro ok. destruct (stages ok) as (? & ? & ? & ?). spell_out ok. unfold force. check_shape.
Qed.

Lemma response point :
  admissible -> equilibrium model point ->
  responds model point E force
    ((beta + beta_w) * omega * (sigma * theta + 1 - sigma) / (c + gamma)).
Proof.
  intros ok ?. destruct (stages ok) as (? & ? & _ & ?). spell_out ok. unfold force. check_gain.
Qed.

End AnyParameters.

(** ** The four theorems *)

Theorem never_negative_holds : never_negative.
Proof. intros p ok. exact (epidemic_non_negative (shape ok)). Qed.

Theorem is_bounded_holds : is_bounded.
Proof. intros p ok. apply (epidemic_bounded (shape ok)). Qed.

Theorem dies_out_holds : dies_out.
Proof.
  intros p ok k_1 k_2 q calR point below. spell_out ok.
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (disease_free_attracts (shape ok) _ _ _ rest eq_refl (response _ ok rest)).
  replace (_ * _) with (calR * k_1) by identity. unfold k_1. nra.
Qed.

Theorem persists_holds : persists.
Proof.
  intros p ok k_2 q k_1 calR E_star point starts above. spell_out ok.
  assert (0 < sigma * theta + 1 - sigma) by nra.
  assert (0 < k_1 /\ 0 < k_2 /\ 0 < q) by (unfold k_1, k_2, q; positive).
  assert (1 / calR < 1) by (apply Rlt_div_l; lra).
  assert (endemic : 0 < E_star) by (unfold E_star; positive).
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (endemic_attracts (shape ok) _ _ _ rest endemic (response _ ok rest)).
  unfold starts. intros. lra.
Qed.

(** ** Proposition 2.1: the bound on the people P and the virus W *)

Section Bounds.

Context {p : Parameters}.
Hypothesis ok : admissible.

Definition people y := A y + E y + I y + R y + S y.

Lemma moves_people : moves model people (fun y => N - c * people y).
Proof.
  unfold people. eapply moves_equal.
  - do 4 (apply moves_sum; [|apply moves_compartment; is_listed]).
    apply moves_compartment. is_listed.
  - identity.
Qed.

Lemma moves_virus : moves model W (fun y => W (velocity model y)).
Proof. apply moves_compartment. is_listed. Qed.

(** Since theta <= 1, the virus is shed no faster than if everyone shed it. *)
Lemma shedding x t :
  trajectory model x -> 0 <= t -> W (velocity model (x t)) <= epsilon * (people (x t) - W (x t)).
Proof.
  intros path later. signs_from (never_negative_holds p ok x path t later).
  spell_out ok. apply Rmult_le_compat_l; unfold people; nra.
Qed.

(** The paper's estimate, which needs cbar > 0 to be of use. *)
Lemma printed_estimate x t :
  trajectory model x -> 0 <= t -> let cbar := Rmin epsilon (c - epsilon) in 0 < cbar ->
  is_derive (fun s => people (x s) + W (x s)) t (N - c * people (x t) + W (velocity model (x t))) /\
  N - c * people (x t) + W (velocity model (x t)) <= - cbar * (people (x t) + W (x t) - N / cbar).
Proof.
  intros path later cbar ?.
  split; [exact (moves_sum _ _ _ _ _ moves_people moves_virus x t (proj1 path) later)|].
  signs_from (never_negative_holds p ok x path t later).
  assert (0 <= people (x t)) by (unfold people; lra).
  assert (cbar <= epsilon /\ cbar <= c - epsilon) by (split; [apply Rmin_l|apply Rmin_r]).
  assert (cbar * (N / cbar) = N) by (field; lra). generalize (shedding x t path later). nra.
Qed.

Lemma people_estimate x t :
  trajectory model x -> 0 <= t ->
  is_derive (fun s => people (x s)) t (N - c * people (x t)) /\
  N - c * people (x t) <= - c * (people (x t) - N / c).
Proof.
  intros [solves _] later. split; [now apply moves_people|]. spell_out ok. right. identity.
Qed.

(** Wherever the people are below a level, the virus is drawn below it. *)
Lemma virus_estimate x t level :
  trajectory model x -> 0 <= t -> people (x t) <= level ->
  is_derive (fun s => W (x s)) t (W (velocity model (x t))) /\
  W (velocity model (x t)) <= - epsilon * (W (x t) - level).
Proof.
  intros path later ?. split; [apply moves_virus; [apply path|trivial]|].
  generalize (shedding x t path later). spell_out ok. nra.
Qed.

End Bounds.

(** The state with S and W each lowered by d. *)
Definition lowered d y := {| S := S y - d; E := E y; I := I y; A := A y; R := R y; W := W y - d |}.

Lemma lowered_near {p : Parameters} eps y : 0 < eps -> within model eps y (lowered (eps / 2) y).
Proof. intro. each_compartment; by_signs. Qed.

(** If c < epsilon then cbar < 0, so the bound is negative, and no solution comes near it. *)
Theorem printed_bound_fails_holds : printed_bound_fails.
Proof.
  intros p ok P cbar starts region small x path _ approach. spell_out ok.
  assert (cbar < 0) by (generalize (Rmin_r epsilon (c - epsilon)); fold cbar; lra).
  assert (N / cbar < 0) by (assert (cbar * (N / cbar) = N) by (field; lra); nra).
  destruct (approach (- (N / cbar) / 6)) as [T late]; [lra|].
  destruct (late (Rabs T + 1)) as (y & bound & near); [by_signs|].
  pose proof (never_negative_holds p ok x path (Rabs T + 1) ltac:(by_signs)) as sign.
  assert (above : forall X, compartment model X -> N / cbar / 6 < X y).
  { intros X member. generalize (near X member) (sign X member). intros. by_signs. }
  signs_from above. unfold region, P in bound. lra.
Qed.

(** If c > epsilon, the paper's bound is right. *)
Theorem printed_bound_is_kept_holds : printed_bound_is_kept.
Proof.
  intros p ok P cbar region large x path start t later. split; [now apply never_negative_holds|].
  assert (0 < cbar) by (red in ok; apply Rmin_pos; lra).
  eapply (stays_below (fun s => people (x s) + W (x s)) _ cbar _ 0); trivial.
  intros s [now _]. now apply printed_estimate.
Qed.

Theorem printed_bound_attracts_holds : printed_bound_attracts.
Proof.
  intros p ok P cbar starts region large. split; [apply (epidemic_bounded (shape ok))|].
  intros x path _ eps ?. assert (0 < cbar) by (red in ok; apply Rmin_pos; lra).
  assert (in_the_end (fun t => people (x t) + W (x t) < N / cbar + eps)) as [T late].
  { eapply (ends_below _ _ cbar (N / cbar)); [trivial|lra|].
    exists 0. intros t ?. apply printed_estimate; trivial. lra. }
  exists T. intros t ?%late. exists (lowered (eps / 2) (x t)). split; [|now apply lowered_near].
  unfold region, P, people in *. simpl. lra.
Qed.

(** Our bound holds for every c and epsilon. *)
Theorem our_bound_is_kept_holds : our_bound_is_kept.
Proof.
  intros p ok P region x path [? ?].
  assert (few : forall t, 0 <= t -> people (x t) <= N / c).
  { intros t ?. eapply (stays_below (fun s => people (x s)) _ c _ 0); trivial.
    intros s [now _]. now apply people_estimate. }
  intros t later. split; [now apply never_negative_holds|split; [now apply few|]].
  eapply (stays_below (fun s => W (x s)) _ epsilon _ 0); trivial.
  intros s [now _]. apply virus_estimate; auto.
Qed.

Theorem our_bound_attracts_holds : our_bound_attracts.
Proof.
  intros p ok P region. split; [now apply is_bounded_holds|].
  intros x path _ eps ?. spell_out ok.
  assert (few : in_the_end (fun t => people (x t) < N / c + eps / 4)).
  { eapply (ends_below _ _ c (N / c)); [lra|lra|].
    exists 0. intros t ?. apply people_estimate; trivial. lra. }
  assert (little : in_the_end (fun t => W (x t) < N / c + eps / 2)).
  { destruct few as [T few]. eapply (ends_below _ _ epsilon (N / c + eps / 4)); [lra|lra|].
    exists (Rmax T 0). intros t [?%few ?]%Rmax_Rlt. apply virus_estimate; trivial; lra. }
  destruct (filter_and _ _ few little) as [T late].
  exists T. intros t ?%late. exists (lowered (eps / 2) (x t)). split; [|now apply lowered_near].
  unfold region, P, people in *. simpl. lra.
Qed.

(** ** No theorem is empty *)

Definition values (births decay : real) : Parameters :=
  {| N := births; beta := 1; beta_w := 1; c := 1; epsilon := decay; gamma := 1; omega := 1;
     sigma := 1 / 2; theta := 1 |}.

Definition healthy := {| S := 1; E := 0; I := 0; A := 0; R := 0; W := 0 |}.
Definition endemic := {| S := 2; E := 4; I := 1; A := 1; R := 2; W := 2 |}.

Lemma half : Rmin (1 / 2) (1 - 1 / 2) = 1 / 2.
Proof. apply Rmin_left. lra. Qed.

Example never_negative_case : never_negative_has_a_case.
Proof. exists (values 1 1). check_case healthy. Qed.

Example is_bounded_case : is_bounded_has_a_case.
Proof. exact never_negative_case. Qed.

Example dies_out_case : dies_out_has_a_case.
Proof. exists (values 1 1). check_case healthy. Qed.

Example persists_case : persists_has_a_case.
Proof. exists (values 10 1). check_case endemic. Qed.

Example printed_bound_fails_case : printed_bound_fails_has_a_case.
Proof. exists (values 10 2). check_case endemic. Qed.

Example printed_bound_is_kept_case : printed_bound_is_kept_has_a_case.
Proof. exists (values 10 (1 / 2)). unfold admissible. simpl. rewrite half. check_case endemic. Qed.

Example printed_bound_attracts_case : printed_bound_attracts_has_a_case.
Proof. exists (values 10 (1 / 2)). check_case endemic. Qed.

Example our_bound_is_kept_case : our_bound_is_kept_has_a_case.
Proof. exists (values 10 2). check_case endemic. Qed.

Example our_bound_attracts_case : our_bound_attracts_has_a_case.
Proof. exact never_negative_case. Qed.

(** So there is a solution that refutes the proposition as printed. *)
Theorem printed_bound_is_false_holds : printed_bound_is_false.
Proof.
  intro claim. destruct printed_bound_fails_case as (p & ok & small & x & path & start).
  now apply (printed_bound_fails_holds p ok small x path start), (claim p ok).
Qed.
