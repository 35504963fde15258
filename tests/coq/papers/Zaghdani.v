(** Zaghdani: SEIQR with a protected class. The plan is that of Edet.v. *)

Require Import Routine ZaghdaniStatements.

Section AnyParameters.

Context {p : Parameters}.

Definition force y := beta * N_T * I y.

Lemma stages :
  admissible ->
  feeds model (fun y => gamma * E y) (delta + mu) I /\
  feeds model (fun y => delta * I y) (lambda + mu) Q /\
  feeds model (fun y => lambda * Q y) mu R /\
  feeds model (fun y => alpha * S y) mu C.
Proof. unfold admissible. intro. split; [|split; [|split]]; check_stage. Qed.

Lemma shape : admissible -> epidemic model S E force (mu * N_T) (alpha + mu) (gamma + mu).
Proof.
  intro ok. destruct (stages ok) as (? & ? & ? & ?). spell_out ok. unfold force. check_shape.
Qed.

Lemma response point :
  admissible -> equilibrium model point ->
  responds model point E force (beta * N_T * gamma / (delta + mu)).
Proof. intros ok ?. destruct (stages ok) as (? & _). spell_out ok. unfold force. check_gain. Qed.

(** The paper's R0 is a square root, and it is the square that the algebra needs. *)
Lemma squared :
  admissible ->
  let radicand := beta * gamma * mu / (alpha + mu) / (delta + mu) / (gamma + mu) in
  0 <= N_T * sqrt radicand /\ (N_T * sqrt radicand) ^ 2 = N_T ^ 2 * radicand.
Proof.
  intros ok radicand. spell_out ok. pose proof (sqrt_pos radicand). split; [positive|].
  rewrite Rpow_mult_distr, pow2_sqrt; [trivial|unfold radicand; positive].
Qed.

End AnyParameters.

(** ** The four theorems *)

Theorem never_negative_holds : never_negative.
Proof. intros p ok. exact (epidemic_non_negative (shape ok)). Qed.

Theorem is_bounded_holds : is_bounded.
Proof. intros p ok. apply (epidemic_bounded (shape ok)). Qed.

Theorem dies_out_holds : dies_out.
Proof.
  intros p ok calR_0 point below. spell_out ok.
  destruct (squared ok) as [sign square]. fold calR_0 in sign, square.
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (disease_free_attracts (shape ok) _ _ _ rest eq_refl (response _ ok rest)).
  replace (_ * _) with (calR_0 ^ 2 * (gamma + mu)) by (rewrite square; identity).
  assert (calR_0 ^ 2 <= 1) by nra. nra.
Qed.

Theorem persists_holds : persists.
Proof.
  intros p ok calR_0 S_star I_star E_star Q_star R_star C_star point starts above.
  spell_out ok.
  destruct (squared ok) as [_ square]. fold calR_0 in square. assert (0 < calR_0 ^ 2 - 1) by nra.
  assert (0 < S_star /\ 0 < E_star /\ 0 < I_star /\ 0 < Q_star /\ 0 < R_star /\ 0 < C_star)
    as endemic by (unfold C_star, R_star, Q_star, E_star, I_star, S_star; positive).
  assert (rest : equilibrium model point).
  { split; each_compartment; try lra;
    unfold C_star, R_star, Q_star, E_star, I_star; rewrite ?square; identity. }
  apply (endemic_attracts (shape ok) _ _ _ rest ltac:(apply endemic) (response _ ok rest)).
  unfold starts, force. intros y _ ?. assert (0 < beta * N_T) by positive. nra.
Qed.

(** ** No theorem is empty *)

Definition size (people : real) : Parameters :=
  {| N_T := people; alpha := 1; beta := 8; delta := 1; gamma := 1; lambda := 1; mu := 1 |}.

Definition healthy := {| S := 1 / 4; E := 0; I := 0; Q := 0; R := 0; C := 1 / 4 |}.
Definition endemic :=
  {| S := 1 / 4; E := 3 / 4; I := 3 / 8; Q := 3 / 16; R := 3 / 16; C := 1 / 4 |}.

(** At these values R0 is N_T. *)
Lemma root : sqrt (8 * 1 * 1 / (1 + 1) / (1 + 1) / (1 + 1)) = 1.
Proof. apply sqrt_lem_1; lra. Qed.

Example never_negative_case : never_negative_has_a_case.
Proof. exists (size (1 / 2)). check_case healthy. Qed.

Example is_bounded_case : is_bounded_has_a_case.
Proof. exact never_negative_case. Qed.

Example dies_out_case : dies_out_has_a_case.
Proof. exists (size (1 / 2)). unfold admissible. simpl. rewrite root. check_case healthy. Qed.

Example persists_case : persists_has_a_case.
Proof. exists (size 2). unfold admissible. simpl. rewrite root. check_case endemic. Qed.

(** ** Theorem 4.1(2) includes R0 = 1, where the disease-free state is still stable *)

Theorem not_unstable_at_one_holds : not_unstable_at_one.
Proof.
  intro claim. assert (ok : @admissible (size 1)) by (hnf; simpl; lra).
  apply (claim _ ok), (dies_out_holds _ ok); simpl; rewrite root; lra.
Qed.
