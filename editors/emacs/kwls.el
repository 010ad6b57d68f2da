;;; kwls.el --- kwls for eglot  -*- lexical-binding: t -*-

;; Load this from your init file, with kwls on your PATH.  Eglot comes with Emacs 29; for 28, install it.

(require 'eglot)

(define-derived-mode kwls-mode prog-mode "kwls"
  "Major mode for the languages that kwls serves."
  (setq-local comment-start "# "))

;; Add the suffixes of your own languages, and bas or abc if you want kwls for them.
(add-to-list 'auto-mode-alist (cons (rx "." (or "kw" "kwg" "tape") eos) 'kwls-mode))
(add-to-list 'eglot-server-programs '(kwls-mode "kwls" "serve"))
(add-hook 'kwls-mode-hook #'eglot-ensure)

(provide 'kwls)
