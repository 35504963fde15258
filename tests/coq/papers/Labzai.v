(** Labzai, Kouidere, Balatif and Rachik: SEIHR, with N constant. The plan is that of Edet.v. *)

Require Import Routine LabzaiStatements.

Section AnyParameters.

Context {p : Parameters}.

(** Here it is E itself that infects. *)
Definition force y := beta / N * E y.

Lemma stages :
  admissible ->
  feeds model (fun y => alpha * E y) (delta_1 + lambda + mu) I /\
  feeds model (fun y => lambda * I y) (delta_2 + gamma + mu) H /\
  feeds model (fun y => theta * E y + gamma * H y) mu R.
Proof. unfold admissible. intro ok. split; [|split]; check_stage. Qed.

Lemma shape : admissible -> epidemic model S E force Lambda mu (alpha + mu + theta).
Proof. intro ok. destruct (stages ok) as (? & ? & ?). spell_out ok. unfold force. check_shape. Qed.

Lemma response point : admissible -> responds model point E force (beta / N).
Proof. unfold admissible, force. intro ok. check_gain. Qed.

End AnyParameters.

(** ** The four theorems *)

Theorem never_negative_holds : never_negative.
Proof. intros p ok. exact (epidemic_non_negative (shape ok)). Qed.

Theorem is_bounded_holds : is_bounded.
Proof. intros p ok. apply (epidemic_bounded (shape ok)). Qed.

Theorem dies_out_holds : dies_out.
Proof.
  intros p ok k_E R_0 point below. spell_out ok.
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (disease_free_attracts (shape ok) _ _ _ rest eq_refl (response _ ok)).
  replace (_ * _) with (R_0 * k_E) by identity. unfold k_E. nra.
Qed.

Theorem persists_holds : persists.
Proof.
  intros p ok k_E R_0 S_star E_star k_I I_star k_H H_star R_star point starts above.
  spell_out ok.
  assert (0 < S_star /\ 0 < E_star /\ 0 < I_star /\ 0 < H_star /\ 0 < R_star) as endemic
    by (unfold R_star, H_star, I_star, E_star, S_star, k_H, k_I, k_E; positive).
  assert (rest : equilibrium model point) by check_equilibrium.
  apply (endemic_attracts (shape ok) _ _ _ rest ltac:(apply endemic) (response _ ok)).
  unfold starts. intros. lra.
Qed.

(** ** No theorem is empty *)

Definition contact (rate : real) : Parameters :=
  {| Lambda := 6; N := 6; alpha := 1; beta := rate; delta_1 := 1; delta_2 := 1; gamma := 1;
     lambda := 1; mu := 1; theta := 1 |}.

Definition healthy := {| S := 6; E := 0; I := 0; H := 0; R := 0 |}.
Definition endemic := {| S := 3; E := 1; I := 1 / 3; H := 1 / 9; R := 10 / 9 |}.

Example never_negative_case : never_negative_has_a_case.
Proof. exists (contact 1). check_case healthy. Qed.

Example is_bounded_case : is_bounded_has_a_case.
Proof. exact never_negative_case. Qed.

Example dies_out_case : dies_out_has_a_case.
Proof. exists (contact 1). check_case healthy. Qed.

Example persists_case : persists_has_a_case.
Proof. exists (contact 6). check_case endemic. Qed.
