(** Zaghrout, Ali and Elpagoury: isolation and saturated incidence. The plan is that of Edet.v.

    The work is done once, for every eta >= 0. The model that the chapter scores, with 0 < eta < 1,
    and the paper's case eta = 0 are then special cases. *)

From Coq Require Import FunctionalExtensionality Ranalysis5.
Require Import Routine ZaghroutStatements.

Section AnyParameters.

Context {p : Parameters}.

Let K_1 := gammabar + k + mu.
Let K_2 := delta_1 + gamma_1 + mu + sigma.
Let K_3 := delta_2 + gamma_2 + mu.

Definition force y := beta * saturated alpha_1 (I y) + beta * eta * saturated alpha_2 (Phi y).

(** The force for each person in E, at a rest with these I and Phi. *)
Definition gain (infected isolated : real) :=
  beta * (k / K_2) / (infected * alpha_1 + 1) +
  beta * eta * ((gammabar + sigma * (k / K_2)) / K_3) / (isolated * alpha_2 + 1).

Lemma stages :
  admissible_every_eta ->
  feeds model (fun y => k * E y) K_2 I /\
  feeds model (fun y => gammabar * E y + sigma * I y) K_3 Phi /\
  feeds model (fun y => gamma_1 * I y + gamma_2 * Phi y) mu R.
Proof. unfold admissible_every_eta, K_2, K_3. intro. split; [|split]; check_stage. Qed.

Lemma shape : admissible_every_eta -> epidemic model S E force pi mu K_1.
Proof.
  intro ok. destruct (stages ok) as (? & ? & ?). spell_out ok. unfold force, K_1. check_shape.
Qed.

Lemma response point :
  admissible_every_eta -> equilibrium model point ->
  responds model point E force (gain (I point) (Phi point)).
Proof.
  intros ok ?. destruct (stages ok) as (? & ? & _). spell_out ok. unfold force, gain. check_gain.
Qed.

Lemma endemic_attracts_infected (starts : state -> Prop) point :
  admissible_every_eta -> equilibrium model point -> E point > 0 ->
  (forall y, non_negative model y -> starts y -> E y + I y + Phi y * eta > 0) ->
  globally_stable model starts point.
Proof.
  intros ok rest endemic infected. spell_out ok.
  apply (endemic_attracts (shape ok) _ _ _ rest endemic (response _ ok rest)).
  intros y sign ?%(infected y sign). signs_from sign. unfold force, saturated.
  assert (0 < E y \/ 0 < I y \/ 0 < Phi y /\ 0 < eta) as [?|[?|?]] by nra;
    [now left|right; positive..].
Qed.

(** There is no formula for the endemic state. Once E is chosen, all equations but one fix the other
    compartments, and the intermediate value theorem finds an E that meets the last. *)
Definition resting (e : real) :=
  let infected := k * e / K_2 in
  let isolated := (gammabar * e + sigma * infected) / K_3 in
  {| S := (pi - K_1 * e) / mu; E := e; I := infected; Phi := isolated;
     R := (gamma_1 * infected + gamma_2 * isolated) / mu |}.

Definition shortage (e : real) := K_1 - S (resting e) * gain (I (resting e)) (Phi (resting e)).

Lemma endemic_exists :
  admissible_every_eta -> pi / mu * gain 0 0 > K_1 ->
  exists point, equilibrium model point /\
    S point > 0 /\ E point > 0 /\ I point > 0 /\ Phi point > 0 /\ R point > 0.
Proof.
  intros ok above. spell_out ok.
  assert (0 < K_1 /\ 0 < K_2 /\ 0 < K_3) by (unfold K_1, K_2, K_3; lra).
  assert (none : shortage 0 < 0).
  { replace (shortage 0) with (K_1 - pi / mu * gain 0 0); [lra|]. unfold shortage, gain. identity. }
  assert (all : shortage (pi / K_1) = K_1).
  { unfold shortage. replace (S _) with 0 by identity. ring. }
  destruct (IVT_interv shortage 0 (pi / K_1)) as (e & [sign most] & root); [|positive|lra|lra|].
  { intros e ?. apply continuity_pt_filterlim, (ex_derive_continuous shortage).
    unfold shortage, gain. simpl. auto_derive. repeat split; positive. }
  assert (0 < e) by (destruct sign as [| <-]; lra).
  assert (K_1 * e < pi) by (destruct most as [?%Rlt_div_r| ->]; lra).
  assert (incidence : S (resting e) * force (resting e) = K_1 * e).
  { replace K_1 with (S (resting e) * gain (I (resting e)) (Phi (resting e)))
      by (unfold shortage in root; lra).
    unfold force, gain. identity. }
  assert (mu * S (resting e) = pi - K_1 * e) by identity.
  exists (resting e). split; [split; [each_compartment; positive|]|simpl; positive].
  intros X [<-|[<-|others]].
  - rewrite (S_equation (shape ok)). lra.
  - destruct (E_equation (shape ok)) as (_ & _ & ->). now apply Rminus_diag_eq.
  - revert X others. each_compartment; identity.
Qed.

End AnyParameters.

(** ** The four theorems *)

Lemma scored_is_covered {p : Parameters} : admissible -> admissible_every_eta.
Proof. unfold admissible, admissible_every_eta. lra. Qed.

Theorem never_negative_holds : never_negative.
Proof. intros p ok%scored_is_covered. exact (epidemic_non_negative (shape ok)). Qed.

Theorem is_bounded_holds : is_bounded.
Proof. intros p ok%scored_is_covered. apply (epidemic_bounded (shape ok)). Qed.

Theorem dies_out_holds : dies_out.
Proof.
  intros p ok%scored_is_covered K_1 K_2 K_3 R_0 point below. spell_out ok.
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (disease_free_attracts (shape ok) _ _ _ rest eq_refl (response _ ok rest)).
  replace (_ * _) with (R_0 * K_1) by (unfold gain; identity). unfold K_1. nra.
Qed.

Theorem persists_holds : persists.
Proof.
  intros p ok E_star I_star Phi_star R_star S_star K_1 K_2 K_3 R_0 point starts endemic rest.
  apply endemic_attracts_infected; trivial. apply endemic.
Qed.

Theorem endemic_state_holds : endemic_state.
Proof.
  intros p ok K_1 K_2 K_3 R_0 region above. spell_out ok.
  destruct (endemic_exists ok) as (point & rest & endemic).
  { replace (_ * _) with (R_0 * K_1) by (unfold gain; identity). unfold K_1. nra. }
  exists point. split; [apply (attractor_is_unique _ region); trivial|].
  - apply endemic_attracts_infected; [trivial|trivial|lra|]. unfold region. intros. nra.
  - apply endemic_attracts_infected; trivial. lra.
Qed.

(** ** The paper's case, eta = 0 *)

Definition with_eta_zero (p : Parameters) : Parameters :=
  {| eta := 0; alpha_1 := alpha_1; alpha_2 := 0; beta := beta; delta_1 := delta_1;
     delta_2 := delta_2; gamma_1 := gamma_1; gamma_2 := gamma_2; gammabar := gammabar; k := k;
     mu := mu; pi := pi; sigma := sigma |}.

Lemma same_model (p : Parameters) : model_eta_zero = @model (with_eta_zero p).
Proof. unfold model_eta_zero, model. f_equal. extensionality y. f_equal; identity. Qed.

Lemma eta_zero_is_covered {p : Parameters} :
  admissible_eta_zero -> @admissible_every_eta (with_eta_zero p).
Proof. unfold admissible_eta_zero, admissible_every_eta. simpl. lra. Qed.

Theorem persists_eta_zero_holds : persists_eta_zero.
Proof.
  intros p ok%eta_zero_is_covered E_star I_star Phi_star R_star S_star
    K_1 K_2 Rbar_0 point starts endemic.
  rewrite same_model. intro rest. apply endemic_attracts_infected; [trivial|trivial|apply endemic|].
  unfold starts. simpl. intros. lra.
Qed.

Theorem endemic_state_eta_zero_holds : endemic_state_eta_zero.
Proof.
  intros p ok K_1 K_2 Rbar_0 region above. rewrite same_model.
  destruct (endemic_state_holds _ (eta_zero_is_covered ok)) as (point & only & _).
  - spell_out ok. replace (_ / _) with Rbar_0 by identity. trivial.
  - now exists point.
Qed.

(** ** No theorem is empty *)

Definition contact (rate : real) : Parameters :=
  {| alpha_1 := 1; alpha_2 := 1; beta := rate; delta_1 := 2; delta_2 := 1; eta := 1 / 2;
     gamma_1 := 1; gamma_2 := 1; gammabar := 2; k := 5; mu := 1; pi := 12; sigma := 1 |}.

Definition healthy := {| S := 12; E := 0; I := 0; Phi := 0; R := 0 |}.
Definition endemic := {| S := 4; E := 1; I := 1; Phi := 1; R := 2 |}.

Example never_negative_case : never_negative_has_a_case.
Proof. exists (contact 1). check_case healthy. Qed.

Example is_bounded_case : is_bounded_has_a_case.
Proof. exact never_negative_case. Qed.

Example dies_out_case : dies_out_has_a_case.
Proof. exists (contact (1 / 3)). check_case healthy. Qed.

Example endemic_state_case : endemic_state_has_a_case.
Proof. exists (contact (8 / 3)). check_case endemic. Qed.

Example persists_case : persists_has_a_case.
Proof.
  exists (contact (8 / 3)). split; [hnf; simpl; lra|].
  exists 1, 1, 1, 2, 4. check_case endemic.
Qed.

Example endemic_state_eta_zero_case : endemic_state_eta_zero_has_a_case.
Proof. exists (contact 4). check_case endemic. Qed.

Example persists_eta_zero_case : persists_eta_zero_has_a_case.
Proof.
  exists (contact 4). split; [hnf; simpl; lra|].
  exists 1, 1, 1, 2, 4. check_case endemic.
Qed.

(** ** Theorem 6 includes the starts with no infection, which never gain any *)

Theorem not_from_every_start_holds : not_from_every_start.
Proof.
  intro claim. enough (E healthy = E endemic) by (simpl in *; lra).
  eapply (attracted_rest (@model_eta_zero (contact 4))).
  - apply (claim (contact 4)); [hnf; simpl; lra..|split; each_compartment; lra].
  - split; each_compartment; lra.
  - simpl. lra.
  - is_listed.
Qed.
