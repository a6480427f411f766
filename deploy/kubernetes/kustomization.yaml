# kubectl create secret generic hedgeway --from-literal=database-url=... --from-literal=api-keys=...
# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
images:
  # Name the image that you built from the Dockerfile.
  - name: hedgeway
    newName: hedgeway
    newTag: v1.0.0
