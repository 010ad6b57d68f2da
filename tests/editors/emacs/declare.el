;; Sees the error in a.kw, types the missing declaration above it, and reports what Emacs showed.

(defun shown-errors ()
  (seq-filter (lambda (each) (eq (flymake-diagnostic-type each) 'eglot-error)) (flymake-diagnostics)))

(defun shown-once (count)
  (let ((deadline (+ (float-time) 90)))
    ;; In batch mode there are no commands and no idle timers, which eglot and flymake wait for.
    (run-hooks 'post-command-hook)
    (eglot--signal-textDocument/didChange)
    (while (and (/= (length (shown-errors)) count) (< (float-time) deadline))
      (accept-process-output nil 0.05)
      (flymake-start)))
  (vconcat (mapcar (lambda (each)
                     (buffer-substring-no-properties (flymake-diagnostic-beg each) (flymake-diagnostic-end each)))
                   (shown-errors))))

(setq eglot-sync-connect 90 eglot-connect-timeout 90)
(find-file "a.kw")
(let ((before (shown-once 1)))
  (goto-char (point-min))
  (insert "EXTERN JUMP <height: number>\n")
  (princ (json-encode `((before . ,before) (after . ,(shown-once 0))))))
(eglot-shutdown (eglot-current-server) nil 30)
