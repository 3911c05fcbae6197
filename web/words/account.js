// Signing in, one's account, and an admin's list of accounts.

import { translator } from "../core/language.js";
import { t as common } from "./common.js";

export const t = translator({
  ...common.phrases,

  tagline: [
    "Agree on how your repository's records are classified.",
    "Acuerden cómo se clasifican los registros de su repositorio.",
    "Decidam juntos como classificar os registros do seu repositório.",
  ],
  signIn: ["Sign in", "Iniciar sesión", "Entrar"],
  signOut: ["Sign out", "Cerrar sesión", "Sair"],
  signUp: ["Create an account", "Crear una cuenta", "Criar uma conta"],
  noAccountYet: ["I have no account yet.", "Aún no tengo cuenta.", "Ainda não tenho conta."],
  haveAccount: ["I already have an account.", "Ya tengo una cuenta.", "Já tenho uma conta."],
  byInvitation: [
    "New here? Ask a moderator for an invitation.",
    "¿Es su primera vez? Pida una invitación a quien modera.",
    "Primeira vez aqui? Peça um convite a quem modera.",
  ],
  forgot: [
    "If you forget your password, an admin can send you a link.",
    "Si olvida su contraseña, un administrador puede enviarle un enlace.",
    "Se esquecer a senha, um administrador pode enviar um link.",
  ],
  welcome: ["Welcome to Collab", "Le damos la bienvenida a Collab", "Boas-vindas ao Collab"],
  "setup.text": [
    "Make the first account. It will look after the others.",
    "Cree la primera cuenta. Con ella administrará las demás.",
    "Crie a primeira conta. Com ela você administra as demais.",
  ],
  makeAdmin: [
    "Create the admin account",
    "Crear la cuenta de administración",
    "Criar a conta de administração",
  ],
  "name.hint": [
    "Others will see it, and you will sign in with it.",
    "Lo verán los demás y con él iniciará sesión.",
    "Os outros vão vê-lo, e você vai usá-lo para entrar.",
  ],
  password: ["Password", "Contraseña", "Senha"],
  "password.hint": ["At least 8 characters.", "Al menos 8 caracteres.", "Pelo menos 8 caracteres."],
  "password.text": [
    "Changing it signs you out everywhere else and revokes your tokens.",
    "Al cambiarla se cierran sus otras sesiones y se revocan sus tokens.",
    "Ao alterá-la, suas outras sessões são encerradas e seus tokens, revogados.",
  ],
  currentPassword: ["Current password", "Contraseña actual", "Senha atual"],
  newPassword: ["New password", "Nueva contraseña", "Nova senha"],
  choosePassword: ["Choose a new password", "Elija una nueva contraseña", "Escolha uma nova senha"],
  savePassword: ["Save the password", "Guardar la contraseña", "Salvar a senha"],
  passwordChanged: ["Your password has been changed.", "Se cambió su contraseña.", "Sua senha foi alterada."],

  invitation: ["Invitation", "Invitación", "Convite"],
  invited: [
    "{inviter} invites you to this review, in “{group}”.",
    "{inviter} le invita a esta revisión, en «{group}».",
    "{inviter} convida você para esta revisão, em “{group}”.",
  ],
  join: ["Join the review", "Unirme a la revisión", "Participar da revisão"],
  joinAs: ["Join as {name}", "Unirme como {name}", "Participar como {name}"],
  signInAndJoin: ["Sign in and join", "Iniciar sesión y unirme", "Entrar e participar"],

  signedInAs: ["You are signed in as {name}.", "Ha iniciado sesión como {name}.", "Você entrou como {name}."],
  appearance: ["Appearance", "Apariencia", "Aparência"],
  "theme.system": ["Like this device", "Según el dispositivo", "Conforme o dispositivo"],
  "theme.light": ["Light", "Clara", "Clara"],
  "theme.dark": ["Dark", "Oscura", "Escura"],
  tokens: ["Tokens", "Tokens", "Tokens"],
  "tokens.text": [
    "A token lets a program act in your name. You need none to review in the browser.",
    "Un token permite que un programa actúe en su nombre. No lo necesita para revisar en el navegador.",
    "Um token permite que um programa aja em seu nome. Você não precisa de um para revisar no navegador.",
  ],
  tokenPurpose: ["What is it for?", "¿Para qué es?", "Para que serve?"],
  "revoke.text": [
    "Programs that use this token will stop working at once.",
    "Los programas que usan este token dejarán de funcionar de inmediato.",
    "Os programas que usam este token deixarão de funcionar imediatamente.",
  ],

  accounts: ["Manage accounts", "Administrar cuentas", "Gerenciar contas"],
  "accounts.text": [
    "Most people arrive by a moderator's invitation, and choose their own password.",
    "La mayoría llega con una invitación y elige su propia contraseña.",
    "A maioria chega por convite e escolhe a própria senha.",
  ],
  findAccount: ["Find an account", "Buscar una cuenta", "Buscar uma conta"],
  newAccount: ["New account", "Nueva cuenta", "Nova conta"],
  admin: ["Admin", "Administración", "Administração"],
  "admin.hint": [
    "Manages every account, and can start reviews.",
    "Gestiona todas las cuentas y puede iniciar revisiones.",
    "Gerencia todas as contas e pode iniciar revisões.",
  ],
  mayCreate: ["Can start reviews", "Puede iniciar revisiones", "Pode iniciar revisões"],
  disabled: ["Disabled", "Desactivada", "Desativada"],
  "disabled.hint": [
    "Signed out at once, and cannot sign in.",
    "La sesión se cierra de inmediato y no se puede volver a entrar.",
    "A sessão é encerrada na hora e não é possível entrar de novo.",
  ],
  resetPassword: ["Reset the password", "Restablecer la contraseña", "Redefinir a senha"],
  "reset.text": [
    "Send this link to {name}. It works once, within three days.",
    "Envíe este enlace a {name}. Sirve una sola vez, durante tres días.",
    "Envie este link para {name}. Ele vale uma única vez, por três dias.",
  ],
});
