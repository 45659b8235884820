import { fields } from "../core/fields.js";

const PROTOCOLS = "ssh|rdp|vnc|http|telnet|tn3270|mysql|oracle|modbus";

const BLOCKING = `
  blocked  bool  Block it
  reason   text  Why it is blocked`;

export const USER = fields(`
  name!          text      The login name
  role!          user|service|operator|admin|superadmin  What the user may do
  language!      en|pl|ru  The language of the web interface
  blocked!       bool      Block the user
  reason         text      Why the user is blocked
  full_name      text      The person's name
  email          text      The e-mail address
  phone          text      The phone number
  valid_since    text      The moment from which the user may log in
  valid_to       text      The moment until which the user may log in
  ad_domain      text      The user's Active Directory domain
  ldap_base      text      The user's LDAP base
  external_sync  bool      Keep the user in step with that directory`);

export const METHOD = fields(`
  type!      password|sshkey  How the user logs in
  position!  int              Its place among the user's methods
  secret!    text             The password or the public key`);

export const SERVER = fields(`
  name!             text          What to call the server
  host/address!     text          Its address; later releases call this field address
  port!             1..65535      Its port
  protocol!         ${PROTOCOLS}  What it speaks
  bind_ip!          text          The IPv4 address from which Fudo connects to it
  ${BLOCKING}
  http              object        The settings for HTTP
  .host             text          The Host header
  .timeout          int           The time-out; 900 by default
  rdp               object        The settings for RDP, which that protocol needs
  .security!        std|tls|nla   How RDP is secured
  .certificate      text          The server's certificate, as PEM
  ssh               object        The settings for SSH
  .public_key       text          The server's host key
  tls               object        The settings for TLS
  .use_tls          bool          Connect with TLS
  .tls_certificate  text          The server's certificate, as PEM; needed for TLS
  .sslv2            bool          Allow SSL 2
  .sslv3            bool          Allow SSL 3`);

export const ACCOUNT = fields(`
  name                       text                       What to call the account; the 3.4 manual does not list this
  type!                      regular|forward|anonymous  Whether the server gets the stored credentials, the user's own, or none
  server_id                  /servers                   The server that it is on
  credentials                object                     The stored credentials, which a regular account needs
  .login                     text                       The login name on the server
  .domain                    text                       The domain of that login
  .method!                   password|ssh-key           How Fudo logs in
  .secret                    text                       The password, for that method
  .private_key               text                       The private key, for the method ssh-key
  .password_change_policy    int                        The id of the policy by which the password is changed
  retention                  int                        How long its sessions are kept
  ocr_enabled                bool                       Recognise the text in its graphical sessions
  ocr_lang                   text                       The language of that text
  ${BLOCKING}
  changer                    object                     How Fudo changes the password on the server
  .changer_id!               int                        The id of the password changer
  .privileged_username       text                       The user who makes the change
  .privileged_password       text                       That user's password
  .privileged_mode_password  text                       The enable password; needed for Cisco (changers 5 to 8)
  .ssh_host                  text                       The SSH host; it and the next three are needed for MySQL (changer 4)
  .ssh_port                  text                       Its port
  .ssh_username              text                       The user on that host
  .ssh_password              text                       That user's password`);

export const SAFE = fields(`
  name!         text    What to call the safe
  login_reason  bool    Ask users why they connect
  ${BLOCKING}
  rdp           object  What RDP sessions may use
  .clipboard    bool    Allow the RDP clipboard
  .device       bool    Allow redirected devices
  .sound        bool    Allow sound from the server
  .audio        bool    Allow audio input
  .multimedia   bool    Allow redirected multimedia
  .driver_dvc   bool    Allow dynamic virtual channels
  .resolution   text    The highest resolution, such as 1920x1080
  .depth        int:32|24|16|8  The highest colour depth
  vnc           object  What VNC sessions may use
  .client_clip  bool    Allow the VNC client's clipboard
  .server_clip  bool    Allow the VNC server's clipboard
  ssh           object  The settings for SSH
  .public_key   text    A public key, as PEM`);

export const LISTENER = fields(`
  name!             text          What to call the listener
  protocol!         ${PROTOCOLS}  What it speaks
  mode              proxy|bastion|gateway|transparent  How users reach it
  listen_ip         text          The IPv4 address to listen on, for proxy and bastion
  listen_port       1..65535      The port to listen on, for proxy and bastion
  listen_interface  text          The interface to listen on, for gateway and transparent
  prompt            text          The text that users see when they log in
  ${BLOCKING}
  ssh               object        The settings for SSH, which that protocol needs
  .private_key!     text          The host key, as PEM
  rdp               object        The settings for RDP, which that protocol needs
  .security!        std|tls|nla   How RDP is secured
  .std_private_key  text          The key for std, as PEM; null generates one
  .tls_private_key  text          The key for tls and nla, as PEM; null generates one
  .common_name      text          The name on a generated RDP certificate
  tls               object        The settings for TLS
  .use_tls          bool          Listen with TLS
  .tls_private_key  text          The key, as PEM; null generates one
  .common_name      text          The name on a generated TLS certificate`);

export const PAIR = fields(`
  account_id!   /accounts   The account
  listener_id!  /listeners  The listener through which it is reached`);
